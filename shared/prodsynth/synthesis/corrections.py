"""Overrides as the model carries them, so that an offer's result still depends on it and the model alone."""

import hashlib

from prodsynth.records import Record
from prodsynth.text.terms import plain

OVERRIDE_PREFIX = "override:"  # of a key that only an override gives


class Placement(Record, frozen=True):
    category: str | None
    keys: tuple[str, ...]
    traits: dict[str, str] = {}
    leads: bool = False  # it keeps its own keys and is scored as ever; the others of its group follow it


class Move(Record, frozen=True):
    """Where a verdict on a product sends its offers."""

    key: str = ""  # the block of the product that it was merged into
    category: str = ""
    adopted: bool = False  # the product is in the catalog now, so an offer that fits another one there stays with that


class Corrections(Record, frozen=True):
    pins: dict[str, dict[str, str]] = {}  # product id -> attribute -> value
    placements: dict[str, dict[str, Placement]] = {}  # merchant -> offer id
    moves: dict[str, Move] = {}  # by `mark_of` an offer, and by the product id that an offer's key would give


def mark_of(merchant: str, offer_id: str, title: str) -> str:
    """With the title, as a merchant may give an offer's id to other goods."""
    return hashlib.blake2b(repr((merchant, offer_id, plain(title))).encode(), digest_size=10).hexdigest()
