"""Read which configuration an offer sells, where a category's products share a code."""

import math
import re
from collections.abc import Mapping, Sequence

from prodsynth.records import Claim
from prodsynth.synthesis.identity.keys import MARK
from prodsynth.text.quantities import Quantity, normal, quantities
from prodsynth.text.terms import plain
from prodsynth.text.units import NO_UNIT
from prodsynth.text.words import words_of

_MAX_WORDS = 4  # in a value
_MAX_RATIO = 8.5  # between an amount that the catalog lacks and the nearest that it has
_AMOUNT = re.compile(r"(\d+)(\D*)")


def mark(values: Sequence[str]) -> str:
    return "".join(MARK + plain(value) for value in values)


def read_variant(variants: Mapping[str, Sequence[str]], title: str, renamed: Sequence[Claim]) -> str | None:
    """The mark of the offer's configuration, or None unless it states every attribute that makes one."""
    values = []
    for attribute, known in variants.items():
        stated = sorted((claim for claim in renamed if claim.attribute == attribute), key=lambda claim: -claim.weight)
        value = _as_known(stated[0].value, known) if stated else _only(_found(title, known))
        if not (value := value or _only(_new_amounts(title, attribute, variants))):
            return None
        values.append(value)
    return mark(values)


def _as_known(value: str, known: Sequence[str]) -> str | None:
    """The catalog's form of a stated value, which may add words or leave out the unit."""
    text = plain(value)
    if text in known:
        return text
    same_amount = {other for other in known if (amount := _AMOUNT.fullmatch(other)) and amount[1] == text}
    return _only(_found(value, known)) or _only(same_amount) or text


def _found(text: str, known: Sequence[str]) -> set[str]:
    words = words_of(text).folded
    runs = {"".join(words[start : start + size]) for start in range(len(words)) for size in range(1, _MAX_WORDS + 1)}
    found = runs.intersection(known)
    # "Navy blue" holds "blue", but "128gb" does not hold "8gb".
    return {value for value in found if not any(value.isalpha() and value in other for other in found - {value})}


def _new_amounts(title: str, attribute: str, variants: Mapping[str, Sequence[str]]) -> set[str]:
    """The title's quantities that are closer to this attribute's known values than to any other's."""
    known = [(name, amount) for name, values in variants.items() for value in values for amount in quantities(value)]
    found = set()
    for quantity in quantities(title):
        distances = [(_distance(quantity, amount), name) for name, amount in known]
        distance, nearest = min(distances, default=(math.inf, ""))
        if nearest == attribute and distance <= math.log(_MAX_RATIO):
            found.add(plain(normal(title)[quantity.start : quantity.end]))
    return found


def _distance(one: Quantity, other: Quantity) -> float:
    comparable = one.unit is not NO_UNIT and one.unit.dimension == other.unit.dimension
    return abs(math.log(one.amount / other.amount)) if comparable and min(one.amount, other.amount) > 0 else math.inf


def _only(values: set[str]) -> str | None:
    return values.pop() if len(values) == 1 else None
