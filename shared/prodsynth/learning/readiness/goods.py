"""Learn what a category's real offers look like, with no example of other goods.

Matched offers are real. The unmatched ones are a mixture, so whatever is far commoner among them marks other goods.
"""

import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from statistics import median

import numpy as np
from msgspec.structs import replace

from prodsynth.learning.fitting import Examples, fit_classifier
from prodsynth.learning.schema import products_by_category
from prodsynth.records import CatalogProduct, ReconciledOffer
from prodsynth.synthesis.classifier import Predictor
from prodsynth.synthesis.identity.keys import KeyModel
from prodsynth.synthesis.readiness.goods import (
    FEATURES,
    GENERAL_WEIGHTS,
    GoodsModel,
    Usual,
    features_of,
    stated_by,
    telling_words,
)
from prodsynth.text.terms import plain

MIN_OFFERS = 100  # matched ones, and unmatched ones
MIN_USES = 3
MIN_SHARE = 0.002  # of the products; a rarer word belongs to a few titles, not to a kind of goods
SMOOTHING = 1.0
SHARE_UNDER_LIMIT = 0.01  # of matched offers
LEEWAY = 1.0  # log-odds; new products are more varied than those that were matched
FOLDS = 4
UNTRAINED = "other goods are told by how few values they have: history is too small to learn more"

Titled = tuple[str, frozenset[str]]  # a product's or an offer's id, and a title's words


def learn_goods(
    catalog: Sequence[CatalogProduct],
    matched: Sequence[tuple[str, ReconciledOffer]],
    unmatched: Sequence[ReconciledOffer],
    keys: KeyModel,
) -> tuple[GoodsModel, list[str]]:
    """A matched offer comes with its product's id. The list says what could not be trained."""
    real: dict[str | None, list[tuple[str, ReconciledOffer]]] = defaultdict(list)
    others: dict[str | None, list[tuple[str, ReconciledOffer]]] = defaultdict(list)
    for product_id, offer in matched:
        real[offer.category].append((product_id, offer))
    for offer in unmatched:
        others[offer.category].append((offer.keys[0] if offer.keys else repr(offer.ref), offer))
    categories, rows, labels = {}, [], []
    for name, products in products_by_category(catalog).items():
        usual = _usual(products, [offer for _, offer in real[name] or others[name]], keys.attributes[name].brand)
        ours, theirs = _titles(real[name]), _titles(others[name])
        known = [(product.id, telling_words(product.title)) for product in products]
        categories[name] = replace(usual, words=_weights(ours, theirs, known)) if real[name] else usual
        # Each offer is described by words that were weighed without its product.
        for fold in range(FOLDS) if real[name] and others[name] else ():
            words = _weights(*([one for one in some if _fold(one[0]) != fold] for some in (ours, theirs, known)))
            for label, some in ((True, real[name]), (False, others[name])):
                found = [
                    features_of(offer, stated_by([offer], usual.filled), usual, words)
                    for owner, offer in some
                    if _fold(owner) == fold
                ]
                rows += found
                labels += [label] * len(found)
    examples = Examples(FEATURES, np.array(rows, float), np.array(labels, bool), np.ones(len(labels)))
    if examples.fewer_answers < MIN_OFFERS:
        wordless = {name: replace(usual, words={}) for name, usual in categories.items()}
        return GoodsModel(wordless), [UNTRAINED]
    classifier = fit_classifier(examples, GENERAL_WEIGHTS)
    odds = Predictor(classifier, FEATURES).log_odds(examples.rows[examples.labels])
    return GoodsModel(categories, classifier, round(float(np.quantile(odds, SHARE_UNDER_LIMIT)) - LEEWAY, 3)), []


def _usual(products: Sequence[CatalogProduct], offers: Sequence[ReconciledOffer], brand: str | None) -> Usual:
    counts = Counter(name for product in products for name in product.attributes)
    filled = {name: round(count / len(products), 2) for name, count in sorted(counts.items())}
    stated = [stated_by([offer], filled) for offer in offers]
    prices = sorted(price for offer in offers if (price := float(offer.price or 0)) > 0)
    return Usual(
        filled=filled,
        values=round(median(stated or [0]), 2),
        brands=tuple(sorted({plain(one.attributes[brand]) for one in products if brand in one.attributes})),
        low_price=prices[len(prices) // 20] if prices else 0.0,
    )


def _titles(offers: Iterable[tuple[str, ReconciledOffer]]) -> list[Titled]:
    return [(owner, telling_words(offer.clean_title or offer.title)) for owner, offer in offers]


def _weights(real: Sequence[Titled], others: Sequence[Titled], catalog: Sequence[Titled]) -> dict[str, float]:
    """A word that the catalog's titles have never counts against an offer."""
    ours, theirs, known = (Counter(word for _, words in titles for word in words) for titles in (real, others, catalog))
    owners = Counter(word for _, word in {(owner, word) for owner, words in (*real, *others) for word in words})
    scale = (len(real) + 1) / (len(others) + 1)
    weights = {
        word: round(math.log((ours[word] + SMOOTHING) / (scale * theirs[word] + SMOOTHING)), 2)
        for word, uses in sorted(owners.items())
        if uses >= max(MIN_USES, MIN_SHARE * len(others))
    }
    return {word: weight for word, weight in weights.items() if weight > 0 or (weight < 0 and known[word] < MIN_USES)}


def _fold(owner: str) -> int:
    return zlib.crc32(owner.encode()) % FOLDS
