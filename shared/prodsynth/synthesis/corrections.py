"""Overrides as the model carries them, so that an offer's result still depends on it and the model alone."""

from prodsynth.records import Record

OVERRIDE_PREFIX = "override:"  # of a key that only an override gives


class Placement(Record, frozen=True):
    category: str | None
    keys: tuple[str, ...]
    traits: dict[str, str] = {}
    leads: bool = False  # it keeps its own keys and is scored as ever; the others of its group follow it


class Corrections(Record, frozen=True):
    pins: dict[str, dict[str, str]] = {}  # product id -> attribute -> value
    placements: dict[str, dict[str, Placement]] = {}  # merchant -> offer id
