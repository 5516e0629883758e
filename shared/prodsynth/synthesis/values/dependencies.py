"""Values that contradict each other. Where one attribute decides another, the catalog shows which pairs exist."""

from collections.abc import Mapping

from prodsynth.records import Record
from prodsynth.text.quantities import value_key


class Dependency(Record, frozen=True):
    """Values go by their keys."""

    on: str  # the attribute that decides
    goes_with: dict[str, tuple[str, ...]]  # a common value of that one -> this attribute's values beside it
    known: tuple[str, ...]  # this attribute's common values; of a new one the catalog says nothing


def contradicted(values: Mapping[str, str], dependencies: Mapping[str, Dependency]) -> list[str]:
    """The attributes whose value the catalog hardly ever has beside the one that decides it."""
    return [
        attribute
        for attribute, one in dependencies.items()
        if attribute in values
        and (beside := one.goes_with.get(value_key(values.get(one.on, ""))))
        and (key := value_key(values[attribute])) in one.known
        and key not in beside
    ]
