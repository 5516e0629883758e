"""Bags of words and the paper's two measures of their similarity (section 3.1)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from prodsynth.records import CatalogProduct, Pair
from prodsynth.text.terms import terms

Bags = dict[str, dict[str, int]]  # attribute -> term -> count
Similarity = tuple[float, float]  # Jensen-Shannon divergence, Jaccard coefficient
Similarities = dict[str, dict[str, Similarity]]  # merchant name -> catalog attribute; absent if no term is shared

DISJOINT: Similarity = (math.log(2), 0.0)


def bags_of(pairs: Iterable[Pair]) -> Bags:
    bags: dict[str, Counter[str]] = defaultdict(Counter)
    for name, value in pairs:
        bags[name].update(terms(value))
    return _sorted(bags)


def product_bags(products: Iterable[CatalogProduct]) -> Bags:
    return bags_of(pair for product in products for pair in product.attributes.items())


def merge_bags(parts: Iterable[Bags]) -> Bags:
    merged: dict[str, Counter[str]] = defaultdict(Counter)
    for bags in parts:
        for name, bag in bags.items():
            merged[name].update(bag)
    return _sorted(merged)


def compare(offer_bags: Bags, catalog_bags: Bags) -> Similarities:
    """Compare every two bags that share a term.

    A term on one side only adds a fixed amount to the divergence, so the sum starts from that of
    disjoint bags and visits the shared terms alone.
    """
    holders: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for attribute, bag in catalog_bags.items():
        for term, share in _shares(bag):
            holders[term].append((attribute, share))
    similarities: Similarities = {}
    for name, bag in offer_bags.items():
        divergence: dict[str, float] = defaultdict(lambda: DISJOINT[0])
        shared: dict[str, int] = defaultdict(int)
        for term, p in _shares(bag):
            for attribute, q in holders.get(term, ()):
                divergence[attribute] += (p * math.log(p / (p + q)) + q * math.log(q / (p + q))) / 2
                shared[attribute] += 1
        similarities[name] = {
            attribute: (max(divergence[attribute], 0.0), count / (len(bag) + len(catalog_bags[attribute]) - count))
            for attribute, count in shared.items()
        }
    return similarities


def _shares(bag: Mapping[str, int]) -> list[tuple[str, float]]:
    total = sum(bag.values())
    return [(term, count / total) for term, count in bag.items()]


def _sorted(bags: Mapping[str, Mapping[str, int]]) -> Bags:
    """A fixed order makes floating-point sums the same on every run."""
    return {name: dict(sorted(bags[name].items())) for name in sorted(bags)}
