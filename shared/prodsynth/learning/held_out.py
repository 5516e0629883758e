"""The slice of history that is kept from learning, so that any two models can be compared on it."""

import hashlib
from collections.abc import Iterable, Sequence

from prodsynth.records import Match, OfferRef

ONE_IN = 20  # products
MIN_PRODUCTS = 200  # with matches; a smaller history has none to spare


def hold_out(history: Sequence[Match]) -> list[Match]:
    """Whole products, since a product's offers repeat each other; and the same ones in every training."""
    if len({match.product_id for match in history}) < MIN_PRODUCTS:
        return []
    return sorted(filter(in_slice, history), key=lambda match: (match.merchant, match.offer_id))


def refs_of(matches: Iterable[Match]) -> set[OfferRef]:
    return {(match.merchant, match.offer_id) for match in matches}


def in_slice(match: Match) -> bool:
    # Salted, or the slice would be correlated with the other samples that are drawn by hash.
    return int.from_bytes(hashlib.sha256(f"held out {match.product_id}".encode()).digest()[:8]) % ONE_IN == 0
