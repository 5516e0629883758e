"""The probability that an elected value is right."""

from collections.abc import Mapping

from prodsynth.records import Record
from prodsynth.synthesis.classifier import Classifier, Predictor
from prodsynth.synthesis.values.election import FEATURES, Election
from prodsynth.synthesis.values.spans import SPAN

# History cannot show how these fare on a new product, and their reliabilities were measured on held-out products.
UNCALIBRATED = {"novel", SPAN}


class AttributeRecord(Record, frozen=True):
    right: float  # the share of its elected values
    is_free_text: bool = False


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
            rows = [elections[name].features(records[name].right, records[name].is_free_text) for name in known]
            chances.update(zip(known, self._predict(rows).tolist(), strict=True))
        return {attribute: round(chance, 3) for attribute, chance in chances.items()}
