"""How names and values are compared as text."""

import re
import unicodedata
from functools import lru_cache

from prodsynth.records import Offer, Pair

_TERM = re.compile(r"[^\W_]+(?:[./][^\W_]+)*")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


def fold(text: str) -> str:
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()


@lru_cache(maxsize=1 << 16)
def terms(text: str) -> tuple[str, ...]:
    """The words of a text. "2.5" and "mb/s" are one word each."""
    return tuple(_TERM.findall(fold(text)))


@lru_cache(maxsize=1 << 16)
def plain(text: str) -> str:
    """The text without case, spacing or punctuation."""
    return _NOT_ALPHANUMERIC.sub("", fold(text))


@lru_cache(maxsize=4)  # each stage asks for the same offer's in turn
def pairs_of(offer: Offer) -> tuple[Pair, ...]:
    """An offer's distinct, non-empty pairs, with its feed's identifier columns among them."""
    columns = (("brand", offer.brand), ("gtin", offer.gtin), ("mpn", offer.mpn))
    stated = (*offer.attributes, *columns)
    return tuple({(name, text): None for name, value in stated if value and (text := value.strip()) and plain(name)})
