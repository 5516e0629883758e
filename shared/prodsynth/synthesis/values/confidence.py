"""The probability that an elected value is right."""

import math
from collections.abc import Mapping

from prodsynth.records import Record
from prodsynth.synthesis.classifier import Classifier, Predictor
from prodsynth.synthesis.values.election import Election, bounded
from prodsynth.synthesis.values.spans import SPAN
from prodsynth.text.quantities import value_key

# History cannot show how these fare on a new product, and their reliabilities were measured on held-out products.
UNCALIBRATED = {"novel", SPAN}
MIN_USES = 2  # of a value in the catalog, for it to count as common
# What a confidence is made of, with the weights that leave it the vote's own share of the odds.
GENERAL_WEIGHTS = {
    "bias": 0.0,
    "share": 1.0,
    "record": 0.01,
    "best reliability": 0.01,
    "merchants for": 0.01,
    "merchants against": -0.01,
    "free text": 0.0,
    "common": 0.01,
    "commoner than most": 0.01,
}
FEATURES = tuple(name for name in GENERAL_WEIGHTS if name != "bias")


class AttributeRecord(Record, frozen=True):
    right: float  # the share of its elected values
    is_free_text: bool = False
    uses: dict[str, int] = {}  # the key of a common value -> the catalog products that have it
    products: int = 0  # that have any value
    usual_uses: float = 0.0  # of the value of an average product


def features_of(election: Election, record: AttributeRecord, *, own: bool = False) -> list[float]:
    """In the order of `FEATURES`. With `own`, the product is one of those in the catalog that have the value."""
    best = max(vote.reliability for vote in election.votes)
    merchants = len({vote.offer[0] for vote in election.votes})
    odds = [math.log(chance / (1 - chance)) for chance in map(bounded, (election.share, record.right, best))]
    uses = record.uses.get(value_key(election.value), 0) - own
    uses = uses if uses >= MIN_USES else 0
    common = [math.log((uses + 0.5) / (others + 0.5)) for others in (record.products, record.usual_uses)]
    return [*odds, math.log(merchants), math.log1p(election.against), record.is_free_text, *common]


class ConfidenceModel(Record, frozen=True):
    classifier: Classifier | None = None  # None with too little history
    records: dict[str, dict[str, AttributeRecord]] = {}  # by category and attribute


class Confidence:
    def __init__(self, model: ConfidenceModel) -> None:
        self._records = model.records
        self._predict = Predictor(model.classifier, FEATURES) if model.classifier else None

    def __call__(self, category: str, elections: Mapping[str, Election]) -> dict[str, float]:
        chances = {attribute: election.share for attribute, election in elections.items()}
        records = self._records.get(category, {})
        known = [name for name, one in elections.items() if name in records and not one.conversions <= UNCALIBRATED]
        if self._predict and known:
            rows = [features_of(elections[name], records[name]) for name in known]
            chances.update(zip(known, self._predict(rows).tolist(), strict=True))
        return {attribute: round(chance, 3) for attribute, chance in chances.items()}
