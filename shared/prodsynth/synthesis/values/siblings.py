"""A number that an offer states once is one fact, though rules for several attributes may read it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from prodsynth.records import SIGNAL, Claim, Record
from prodsynth.text.quantities import quantities, same_quantity


class Siblings(Record, frozen=True):
    """Of one attribute that holds numbers."""

    filled: float  # the share of the catalog's products that have it
    apart: tuple[str, ...]  # the attributes whose values usually differ from its own


def one_fact_each(claims: Sequence[Claim], siblings: Mapping[str, Siblings]) -> tuple[Claim, ...]:
    """The number goes to the attribute that it most often is. For the others it is only likely."""
    readers: dict[tuple[str, str], list[Claim]] = defaultdict(list)
    for claim in claims:
        if claim.attribute in siblings and claim.conversion != SIGNAL:
            readers[claim.source_name, claim.source_value].append(claim)
    outranked = set()
    for own in readers.values():
        own.sort(key=lambda claim: -claim.weight * siblings[claim.attribute].filled)
        for place, claim in enumerate(own):
            if any(
                one.attribute in siblings[claim.attribute].apart and _is_one_fact(one, claim) for one in own[:place]
            ):
                outranked.add(claim.attribute)
    return tuple(replace(claim, conversion=SIGNAL) if claim.attribute in outranked else claim for claim in claims)


def _is_one_fact(one: Claim, other: Claim) -> bool:
    ours, theirs = quantities(one.value), quantities(other.value)
    if not (ours and theirs and all(map(same_quantity, ours, theirs))):
        return False
    return sum(same_quantity(ours[0], stated) for stated in quantities(one.source_value)) < 2
