"""Turn an offer's renamed pairs into the values that it votes for."""

from collections import defaultdict
from collections.abc import Sequence

from prodsynth.records import Claim, Offer, Record
from prodsynth.synthesis.text import plain

_PLACEHOLDERS = frozenset(
    {"", "na", "null", "unknown", "doesnotapply", "notapplicable", "notavailable", "notspecified"}
)
_LENGTH_MARGIN = 3  # a value this many times longer than any of the catalog's is prose
_ALWAYS_SHORT_ENOUGH = 100


class ValueModel(Record, frozen=True):
    longest: dict[str, dict[str, int]]  # category -> catalog attribute -> characters in its longest value


def is_placeholder(value: str) -> bool:
    return plain(value) in _PLACEHOLDERS


class ValueReader:
    def __init__(self, model: ValueModel) -> None:
        self._longest = model.longest

    def __call__(self, offer: Offer, category: str, renamed: Sequence[Claim]) -> tuple[Claim, ...]:
        """One claim for each attribute, from the merchant's best name for it."""
        by_attribute: dict[str, list[Claim]] = defaultdict(list)
        for claim in renamed:
            if not is_placeholder(claim.value) and self._fits(category, claim):
                by_attribute[claim.attribute].append(claim)
        return tuple(_from_best_name(by_attribute[attribute]) for attribute in sorted(by_attribute))

    def _fits(self, category: str, claim: Claim) -> bool:
        longest = self._longest.get(category, {}).get(claim.attribute, 0)
        return len(claim.value) <= max(_LENGTH_MARGIN * longest, _ALWAYS_SHORT_ENOUGH)


def _from_best_name(claims: Sequence[Claim]) -> Claim:
    best = min(claims, key=lambda claim: (-claim.weight, claim.source_name))
    spellings: dict[str, str] = {}
    for claim in claims:
        if claim.source_name == best.source_name:
            spellings.setdefault(plain(claim.value), claim.value)
    value = ", ".join(spellings.values())
    return Claim(best.attribute, value, best.source_name, value, best.weight)
