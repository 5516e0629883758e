"""Learn from a rehearsal which clusters are sound, and from history which values a product can be expected to have."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from prodsynth.learning.fitting import Examples, fit_weights
from prodsynth.learning.readiness.fused import Fused
from prodsynth.learning.readiness.rehearsal import Rehearsed
from prodsynth.learning.schema import products_by_category
from prodsynth.records import CatalogProduct
from prodsynth.synthesis.classifier import Classifier
from prodsynth.synthesis.fuse import Fuser
from prodsynth.synthesis.identity.keys import KeyModel
from prodsynth.synthesis.readiness.doubts import Expected, coverage_of
from prodsynth.synthesis.readiness.soundness import FEATURES, GENERAL_WEIGHTS, standing_of
from prodsynth.text.packs import pack_size

NEARLY_ALWAYS = 0.9
OBTAINABLE = 0.5  # the share of products with offers for which those give the value
THIN = 0.1  # the share of those products that count as incomplete, at most
MIN_HISTORY = 5  # products
PACKS = 0.02  # of the catalog's products
MIN_CLUSTERS = 50
PULL = 0.5
UNTRAINED = "readiness is judged by general weights: history gives {count} of the {needed} products needed"


def learn_expected(catalog: Sequence[CatalogProduct], history: Sequence[Fused], keys: KeyModel) -> dict[str, Expected]:
    sold: dict[str, list[Fused]] = defaultdict(list)
    for one in history:
        sold[one.product.category].append(one)
    expected = {}
    for category, products in products_by_category(catalog).items():
        filled = Counter(name for product in products for name in product.attributes)
        given = Counter(name for one in sold[category] for name in one.values)
        names = tuple(
            name
            for name, count in filled.items()
            if count >= NEARLY_ALWAYS * len(products)
            and (len(sold[category]) < MIN_HISTORY or given[name] >= OBTAINABLE * len(sold[category]))
        )
        counts = sorted(sum(name in one.values for name in names) for one in sold[category])
        least = (len(names) + 1) // 2
        least = min(least, counts[int(THIN * len(counts))]) if len(counts) >= MIN_HISTORY else least
        titles = [*(one.title for one in products), *(one.offers[0].title for one in sold[category])]
        packs = sum(pack_size(title) > 1 for title in titles) >= PACKS * len(titles)
        expected[category] = Expected(names, least, packs or keys.attributes[category].sells_packs)
    return expected


def learn_soundness(
    rehearsed: Iterable[Rehearsed], fuser: Fuser, expected: Mapping[str, Expected]
) -> tuple[Classifier, list[str]]:
    """The list says what could not be trained."""
    rows, labels, weights = [], [], []
    for cluster, offers, right, weight in rehearsed:
        product, elections = fuser.values_of(cluster, offers)
        coverage = coverage_of(expected[product.category], product.attributes)
        rows.append(standing_of(cluster, offers, elections, coverage).row)
        labels.append(right)
        weights.append(weight)
    if len(rows) < MIN_CLUSTERS:
        return Classifier(GENERAL_WEIGHTS), [UNTRAINED.format(count=len(rows), needed=MIN_CLUSTERS)]
    examples = Examples(FEATURES, np.array(rows, float), np.array(labels, bool), np.array(weights))
    return Classifier(fit_weights(examples, GENERAL_WEIGHTS, PULL)), []
