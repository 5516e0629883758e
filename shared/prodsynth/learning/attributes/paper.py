"""The matcher of Nguyen et al., "Synthesizing Products for Online Catalogs" (PVLDB 2011), section 3.

The paper names no threshold. Here it is the one with the best F1 on the automatic labels.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import precision_recall_curve

from prodsynth.learning.attributes.bags import DISJOINT, Similarities, compare, merge_bags, product_bags
from prodsynth.learning.attributes.evidence import Evidence
from prodsynth.learning.schema import columns_by_category
from prodsynth.records import CatalogProduct, Correspondence
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.terms import plain

PLAUSIBLE_SHARE = 0.25  # of the threshold; weaker candidates are not reported


@dataclass(frozen=True)
class Candidates:
    """Every merchant attribute of one group (rows) against every attribute of its category (columns)."""

    evidence: Evidence
    names: list[str]
    attributes: list[str]
    groupings: tuple[Similarities, ...]  # by merchant and category, by category, by merchant

    def features(self) -> Floats:
        """Divergence and Jaccard for each grouping, along the last axis."""
        columns = {attribute: column for column, attribute in enumerate(self.attributes)}
        features = np.tile(np.array(DISJOINT), (len(self.names), len(columns), len(self.groupings), 1))
        for grouping, similarities in enumerate(self.groupings):
            for row, name in enumerate(self.names):
                for attribute, similarity in similarities.get(name, {}).items():
                    if attribute in columns:
                        features[row, columns[attribute], grouping] = similarity
        return features.reshape(len(self.names), len(columns), 2 * len(self.groupings))

    def identical(self) -> NDArray[np.bool_]:
        return np.asarray(np.array(self.names)[:, None] == np.array([plain(name) for name in self.attributes]))

    def labelled(self) -> NDArray[np.bool_]:
        """An identical name is a positive, and the merchant's other names for that attribute are negatives."""
        has_history = np.array([name in self.evidence.bags for name in self.names])[:, None]
        return np.asarray(has_history & (self.identical() & has_history).any(axis=0))


@dataclass(frozen=True)
class Classifier:
    score: Callable[[Floats], Floats]
    threshold: float


def match_by_distributions(evidence: Sequence[Evidence], catalog: Sequence[CatalogProduct]) -> list[Correspondence]:
    groups = candidates_of(evidence, catalog)
    classifier = _train(groups)
    return [correspondence for group in groups for correspondence in _judge(group, classifier)]


def candidates_of(evidence: Sequence[Evidence], catalog: Sequence[CatalogProduct]) -> list[Candidates]:
    products = {product.id: product for product in catalog}
    schemas = {category: list(columns) for category, columns in columns_by_category(catalog).items()}
    by_category = _pool(evidence, products, lambda group: group.category)
    by_merchant = _pool(evidence, products, lambda group: group.merchant)
    return [
        Candidates(
            group,
            sorted(group.spellings),
            schemas[group.category],
            (group.similarities, by_category[group.category], by_merchant[group.merchant]),
        )
        for group in evidence
        if group.spellings and schemas[group.category]
    ]


def _pool(
    evidence: Sequence[Evidence], products: Mapping[str, CatalogProduct], pool_of: Callable[[Evidence], str]
) -> dict[str, Similarities]:
    pools: dict[str, list[Evidence]] = defaultdict(list)
    for group in evidence:
        pools[pool_of(group)].append(group)
    similarities = {}
    for name, groups in pools.items():
        matched = {product_id for group in groups for product_id in group.product_ids}
        catalog_bags = product_bags(products[product_id] for product_id in matched)
        similarities[name] = compare(merge_bags(group.bags for group in groups), catalog_bags)
    return similarities


def _train(groups: Sequence[Candidates]) -> Classifier:
    labels = np.array([label for group in groups for label in group.identical()[group.labelled()]], bool)
    if labels.all() or not labels.any():  # nothing to learn from: only identical names will be accepted
        return Classifier(lambda features: np.zeros(len(features)), threshold=1.0)
    features = np.concatenate([group.features()[group.labelled()] for group in groups])
    # Solved tightly: with so few positives, a small change in the weights can move the threshold far.
    regression = LogisticRegression(solver="newton-cholesky", tol=1e-8).fit(features, labels)

    def score(features: Floats) -> Floats:
        return np.asarray(regression.predict_proba(features)[:, 1])

    precision, recall, thresholds = precision_recall_curve(labels, score(features))
    f1 = 2 * precision * recall / np.maximum(precision + recall, 1e-12)
    best = int(f1[:-1].argmax())
    # Halfway to the next lower score, so that a candidate need not beat the weakest positive.
    return Classifier(score, float(thresholds[max(best - 1, 0) : best + 1].mean()))


def _judge(group: Candidates, classifier: Classifier) -> Iterator[Correspondence]:
    features, identical = group.features(), group.identical()
    scores = classifier.score(features.reshape(-1, features.shape[-1])).reshape(identical.shape)
    shares_terms = features[..., 1::2].any(axis=-1)
    scores = np.where(identical, 1.0, scores * shares_terms)
    accepted = scores >= classifier.threshold
    for row, column in np.argwhere(scores >= PLAUSIBLE_SHARE * classifier.threshold):
        yield Correspondence(
            merchant=group.evidence.merchant,
            category=group.evidence.category,
            merchant_attribute=group.evidence.spellings[group.names[row]],
            catalog_attribute=group.attributes[column],
            score=round(float(scores[row, column]), 4),
            accepted=bool(accepted[row, column]),
        )
