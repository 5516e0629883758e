"""Fuse a cluster into one product: a weighted vote, and term-level majority (Appendix A of the paper) for free text."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from prodsynth.records import Cluster, Listing, OfferRef, Product, ReconciledOffer, Support
from prodsynth.settings import Settings
from prodsynth.text.quantities import is_numeric, quantities, same_value
from prodsynth.text.terms import plain, terms

_MAX_RELIABILITY = 0.99
_AGREEMENT = 1.0  # log-odds; wrong values seldom coincide, so agreeing says more than two reliabilities do
_ECHO = 0.5  # shops copy one another, so each further one counts this much of the one before


class _Vote(NamedTuple):
    offer: OfferRef
    value: str
    reliability: float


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
    if len(set(values)) == 1:
        return values[0]
    counts = Counter(values)
    distances = dict(zip(values, centroid_distances(values), strict=True))
    return min(counts, key=lambda value: (distances[value], -counts[value], value))


def fuse(cluster: Cluster, offers: Sequence[ReconciledOffer], settings: Settings) -> Product:
    """`offers` are the cluster's, in its order."""
    categories = Counter(offer.category or "" for offer in offers)
    category = min(categories, key=lambda category: (-categories[category], category))
    votes: dict[str, list[_Vote]] = defaultdict(list)
    for offer in offers:
        # A miscategorised offer's claims are in another category's schema.
        for claim in offer.claims if (offer.category or "") == category else ():
            votes[claim.attribute].append(_Vote(offer.ref, claim.value, claim.weight))
    attributes, evidence = {}, {}
    pins = dict(pin for offer in offers for pin in (offer.variant_pins if cluster.variant else offer.pins).items())
    for attribute in sorted(votes.keys() | pins.keys()):
        value, support = _pinned(pins[attribute], votes[attribute]) if attribute in pins else _elect(votes[attribute])
        if value and support.confidence >= settings.min_confidence:
            attributes[attribute], evidence[attribute] = value, support
    return Product(
        id=cluster.product_id,
        category=category,
        title=_representative_of_merchants((offer.merchant, offer.clean_title or offer.title) for offer in offers),
        attributes=attributes,
        evidence=evidence,
        offers=tuple(_listing(offer, key) for offer, (_, key) in zip(offers, cluster.offers, strict=True)),
    )


def _representative_of_merchants(texts: Iterable[tuple[str, str]]) -> str:
    by_merchant: dict[str, list[str]] = defaultdict(list)
    for merchant, text in texts:
        by_merchant[merchant].append(text)
    return representative([representative(own) for own in by_merchant.values()])


def _pinned(value: str, votes: Sequence[_Vote]) -> tuple[str, Support]:
    return value, Support(1.0, tuple(vote.offer for vote in votes if _say_the_same(value, vote.value)))


def _elect(votes: Sequence[_Vote]) -> tuple[str, Support]:
    if len(votes) == 1:
        return votes[0].value, Support(round(_bounded(votes[0].reliability), 3), (votes[0].offer,))
    groups = _agreeing_groups(votes)
    cast = Counter([vote.offer[0] for vote in votes])
    odds = [_odds(group, cast) for group in groups]
    winner = odds.index(max(odds))
    total = 1 + math.fsum(odds)  # the 1 stands for a value that no offer states
    if 2 * odds[winner] < total - 1 and not is_numeric(groups[winner][0].value):
        central = _representative_of_merchants((vote.offer[0], vote.value) for vote in votes)
        if len(terms(central)) > 1:
            winner = next(place for place, group in enumerate(groups) if any(vote.value == central for vote in group))
    spellings = _by_value(groups[winner])
    value, *others = sorted(spellings)
    if others:
        value = max((value, *others), key=lambda spelling: _odds(spellings[spelling], cast))
    return value, Support(round(odds[winner] / total, 3), tuple(sorted(vote.offer for vote in groups[winner])))


def _by_value(votes: Iterable[_Vote]) -> dict[str, list[_Vote]]:
    by_value: dict[str, list[_Vote]] = defaultdict(list)
    for vote in votes:
        by_value[vote.value].append(vote)
    return by_value


def _agreeing_groups(votes: Sequence[_Vote]) -> list[list[_Vote]]:
    """The votes, grouped by what they say. Sorting brings equal values together without comparing all pairs."""
    by_value = _by_value(votes)
    if len(by_value) == 1:
        return [*by_value.values()]
    groups: list[list[_Vote]] = []
    for value in sorted(by_value, key=_place):
        if groups and _say_the_same(groups[-1][0].value, value):
            groups[-1] += by_value[value]
        else:
            groups.append(by_value[value])
    return groups


def _is_code(value: str) -> bool:
    """Long bare numbers are identifiers, which are different however close they are."""
    return len(value) > 4 and value.replace("-", "").isdigit()


@lru_cache(maxsize=1 << 14)
def _place(value: str) -> tuple[list[float], str, str]:
    amounts = [quantity.amount for quantity in quantities(value)] if is_numeric(value) else []
    return amounts, plain(value), value


@lru_cache(maxsize=1 << 14)
def _say_the_same(one: str, other: str) -> bool:
    return plain(one) == plain(other) if _is_code(one) else same_value(one, other)


def _odds(group: Sequence[_Vote], cast: Counter[str]) -> float:
    """A merchant has one vote, which its offers share when they disagree."""
    by_merchant: dict[str, list[float]] = defaultdict(list)
    for vote in group:
        by_merchant[vote.offer[0]].append(vote.reliability)
    strengths = []
    for merchant, own in by_merchant.items():
        best = _bounded(max(own))
        strengths.append(math.log(best / (1 - best) * len(own) / cast[merchant]))
    strengths.sort(reverse=True)
    echoes = (max(strength + _AGREEMENT, 0.1) * _ECHO**rank for rank, strength in enumerate(strengths[1:], 1))
    return math.exp(strengths[0] + math.fsum(echoes))


def _bounded(reliability: float) -> float:
    return min(max(reliability, 0.01), _MAX_RELIABILITY)


def _listing(offer: ReconciledOffer, key: str) -> Listing:
    return Listing(offer.merchant, offer.id, offer.title, key, offer.url, offer.price, offer.currency, offer.image)
