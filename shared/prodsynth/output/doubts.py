"""Doubts, summed up for people."""

from collections import Counter
from collections.abc import Iterable

from prodsynth.records import DoubtKind, Product

DOUBT_NAMES: dict[DoubtKind, str] = {
    "other_goods": "may be other goods",
    "lot": "sold as a lot",
    "in_catalog": "may be in the catalog already",
    "duplicate": "may be a second copy of a new product",
    "mixed": "may mix several products",
    "unconfirmed": "too little identifies it",
    "incomplete": "usual values are missing",
    "title": "needs a title",
    "discarded": "discarded by you",
}


def count_by_first_doubt(products: Iterable[Product]) -> Counter[DoubtKind | None]:
    """None counts the ready ones."""
    return Counter(None if one.ready else one.doubts[0].kind if one.doubts else "unconfirmed" for one in products)
