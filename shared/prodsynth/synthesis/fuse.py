"""Fuse a cluster into one product by term-level majority (Appendix A of the paper)."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from prodsynth.records import Cluster, Listing, OfferRef, Product, ReconciledOffer, Support
from prodsynth.settings import Settings
from prodsynth.synthesis.text import terms


def centroid_distances(values: Sequence[str]) -> list[float]:
    """Each value's Euclidean distance from the mean of all the values' binary term vectors."""
    total = len(values)
    counts = Counter(term for value in values for term in set(terms(value)))
    # Whole numbers until the last step, so that equal distances tie exactly.
    from_origin = sum(count * count for count in counts.values())
    squares = (from_origin + sum(total * (total - 2 * counts[term]) for term in set(terms(v))) for v in values)
    return [math.sqrt(square) / total for square in squares]


def representative(values: Sequence[str]) -> str:
    """The value nearest the centroid; among equals, the most frequent spelling."""
    counts = Counter(values)
    distances = dict(zip(values, centroid_distances(values), strict=True))
    return min(counts, key=lambda value: (distances[value], -counts[value], value))


def fuse(cluster: Cluster, offers: Sequence[ReconciledOffer], settings: Settings) -> Product:
    """`offers` are the cluster's, in its order."""
    votes: dict[str, list[tuple[OfferRef, str]]] = defaultdict(list)
    for offer in offers:
        for claim in offer.claims:
            votes[claim.attribute].append((offer.ref, claim.value))
    attributes, evidence = {}, {}
    for attribute in sorted(votes):
        value, support = _elect(votes[attribute])
        if support.confidence >= settings.min_confidence:
            attributes[attribute], evidence[attribute] = value, support
    categories = Counter(offer.category or "" for offer in offers)
    return Product(
        id=cluster.product_id,
        category=min(categories, key=lambda category: (-categories[category], category)),
        title=representative([offer.title for offer in offers]),
        attributes=attributes,
        evidence=evidence,
        offers=tuple(_listing(offer, key) for offer, (_, key) in zip(offers, cluster.offers, strict=True)),
    )


def _elect(votes: Sequence[tuple[OfferRef, str]]) -> tuple[str, Support]:
    winner = representative([value for _, value in votes])
    winning_terms = set(terms(winner))
    backers = tuple(ref for ref, value in votes if set(terms(value)) == winning_terms)
    return winner, Support(round(len(backers) / len(votes), 3), backers)


def _listing(offer: ReconciledOffer, key: str) -> Listing:
    return Listing(offer.merchant, offer.id, offer.title, key, offer.url, offer.price, offer.currency, offer.image)
