"""Whether a product is of its category's kind of goods, whatever category its feeds gave it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from statistics import fmean

from prodsynth.records import BRAND_CLAIM, SIGNAL, ReconciledOffer, Record
from prodsynth.synthesis.classifier import Classifier, Predictor
from prodsynth.text.terms import plain
from prodsynth.text.tokens import tokens_of
from prodsynth.work.thinning import thinned

MAX_OFFERS = 20  # of one product
GENERAL_LIMIT = -1.3
STEEPNESS = 2.0

GENERAL_WEIGHTS = {
    "bias": 0.0,
    "values": 1.0,
    "best word": 0.1,
    "worst word": 0.3,
    "mean word": 0.5,
    "known brand": 0.5,
    "cheap": -0.5,
}
FEATURES = tuple(name for name in GENERAL_WEIGHTS if name != "bias")


class Usual(Record, frozen=True):
    """What the real offers of one category look like."""

    filled: dict[str, float] = {}  # attribute -> the share of catalog products that have it
    values: float = 1.0  # the sum of those shares over a typical offer's claims
    brands: tuple[str, ...] = ()
    words: dict[str, float] = {}  # the log of how much likelier a word is in real offers than in the others
    low_price: float = 0.0


class GoodsModel(Record, frozen=True):
    categories: dict[str, Usual] = {}
    classifier: Classifier | None = None  # of matched offers against the rest; None with too little history
    limit: float = GENERAL_LIMIT  # the log-odds under which hardly any real offer lies


@lru_cache(maxsize=1 << 12)
def telling_words(title: str) -> frozenset[str]:
    """Words with digits are codes and sizes, of which new products bring their own."""
    return frozenset(token for token in tokens_of(title) if token.isalpha() and len(token) > 1)


def stated_by(offers: Iterable[ReconciledOffer], filled: Mapping[str, float]) -> float:
    names = {claim.attribute for offer in offers for claim in offer.claims if claim.conversion != SIGNAL}
    return math.fsum(filled.get(name, 0) for name in names)


def _brand_of(offer: ReconciledOffer) -> str:
    return next((plain(claim.value) for claim in offer.claims if claim.conversion == BRAND_CLAIM), "")


def features_of(offer: ReconciledOffer, stated: float, usual: Usual, words: Mapping[str, float]) -> list[float]:
    weights = sorted(words.get(word, 0.0) for word in telling_words(offer.clean_title or offer.title)) or [0.0]
    price = float(offer.price or 0)
    return [
        math.log((stated + 0.5) / (usual.values + 0.5)),
        weights[-1],
        weights[0],
        fmean(weights),
        _brand_of(offer) in usual.brands,
        math.log(usual.low_price / price) if 0 < price < usual.low_price else 0.0,
    ]


class GoodsJudge:
    def __init__(self, model: GoodsModel) -> None:
        self._model = model
        self._predict = Predictor(model.classifier or Classifier(GENERAL_WEIGHTS), FEATURES)

    def __call__(self, category: str, offers: Sequence[ReconciledOffer]) -> float:
        """The probability that the offers of one product sell goods of the category."""
        if not (usual := self._model.categories.get(category)):
            return 1.0
        some = thinned(offers, MAX_OFFERS)
        stated = stated_by(some, usual.filled)
        odds = self._predict.log_odds([features_of(offer, stated, usual, usual.words) for offer in some])
        margin = (float(odds.mean()) + float(odds.max())) / 2 - self._model.limit
        return 1 / (1 + math.exp(-STEEPNESS * max(margin, -20)))
