"""Bound the work of learning: one pass over all offers draws those that are learned from."""

import hashlib
import zlib
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from msgspec import msgpack
from msgspec.structs import replace

from prodsynth.learning.corrections import offers_named
from prodsynth.records import CatalogProduct, Match, Offer, OfferRef, Override, Pair

MAX_OFFERS = 120_000
MATCHED_WEIGHT = 16  # a stratum of matched offers gets as many places as a feed category this many times its size
MAX_FEED_CATEGORIES = 1024  # strata for each merchant, or one with a category for every offer would take all places


class Sample(NamedTuple):
    offers: list[Offer]  # by merchant and id
    left_out: set[OfferRef]  # the other offers that a match names


class _Stratum(NamedTuple):
    merchant: str
    category: str | None  # of the matched products
    feed_category: int = 0  # of offers without a match


class _Candidate(NamedTuple):
    lot: float  # from 0 to 1, by hash
    ref: OfferRef
    packed: bytes  # far smaller than the offer


_Strata = dict[_Stratum, list[_Candidate]]


def draw_sample(
    catalog: Sequence[CatalogProduct],
    matches: Sequence[Match],
    offers: Iterable[Offer],
    overrides: Sequence[Override] = (),
    limit: int = MAX_OFFERS,
) -> Sample:
    """At most `limit` offers and those that overrides name, the same in any order of arrival. None may come twice."""
    categories = {product.id: product.category for product in catalog}
    matched: dict[OfferRef, str] = {}
    for match in matches:
        if (category := categories.get(match.product_id)) is not None:
            ref = match.merchant, match.offer_id
            matched[ref] = min(category, matched.get(ref, category))
    named = {ref for override in overrides for ref in offers_named(override)}
    strata: _Strata = defaultdict(list)
    dropped: dict[_Stratum, float] = {}  # the lowest lot that lost its place
    drawn, seen, held = [], set(), 0
    for offer in offers:
        ref = offer.ref
        if ref in named:
            drawn.append(_Candidate(0, ref, msgpack.encode(offer)))
            continue
        if (category := matched.get(ref)) is not None:
            seen.add(ref)
        feed_category = zlib.crc32((offer.category or "").encode()) % MAX_FEED_CATEGORIES if category is None else 0
        stratum, lot = _Stratum(offer.merchant, category, feed_category), _lot(ref)
        if lot <= dropped.get(stratum, 1):
            strata[stratum].append(_Candidate(lot, ref, msgpack.encode(offer)))
            held += 1
        if held > 1.25 * limit:
            dropped |= _thin(strata, limit)
            held = limit
    if held > limit:
        _thin(strata, limit)
    drawn += (candidate for members in strata.values() for candidate in members)
    drawn.sort(key=lambda candidate: candidate.ref)
    unpacked = map(msgpack.Decoder(Offer).decode, (candidate.packed for candidate in drawn))
    return Sample(with_shared_texts(unpacked), seen.difference(candidate.ref for candidate in drawn))


def _lot(ref: OfferRef) -> float:
    return int.from_bytes(hashlib.blake2b(repr(ref).encode(), digest_size=8).digest()) / 2**64


def with_shared_texts(offers: Iterable[Offer]) -> list[Offer]:
    """Equal pairs and names are stored once."""
    known: dict[Pair, Pair] = {}
    names: dict[str, str] = {}

    def first(name: str, value: str) -> Pair:
        pair = names.setdefault(name, name), value
        known[pair] = pair
        return pair

    return [
        replace(offer, attributes=tuple([known.get(pair) or first(*pair) for pair in offer.attributes]))
        for offer in offers
    ]


def _thin(strata: _Strata, limit: int) -> dict[_Stratum, float]:
    """Keep the offers with the lowest rank in their stratum times their lot, and return each lowest lot dropped.

    Each stratum's first comes before any second, and after that its places grow with the square root of its size.
    Later arrivals only push an offer back, so one that is dropped now would also be dropped at the end.
    """
    costs = {}
    for stratum, members in strata.items():
        members.sort()
        weight = 1 if stratum.category is None else MATCHED_WEIGHT
        costs[stratum] = [(rank * lot / weight, lot) for rank, (lot, _, _) in enumerate(members)]
    highest = sorted(cost for stratum in costs.values() for cost in stratum)[limit - 1]
    dropped = {}
    for stratum, members in strata.items():
        if (kept := bisect_right(costs[stratum], highest)) < len(members):
            dropped[stratum] = members[kept].lot
            del members[kept:]
    return dropped
