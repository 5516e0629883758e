"""Read which configuration an offer sells, where a category's products share a code."""

import re
from collections.abc import Mapping, Sequence

from prodsynth.records import Claim
from prodsynth.synthesis.keys import MARK
from prodsynth.synthesis.text import plain
from prodsynth.synthesis.words import words_of

_MAX_WORDS = 4  # in a value
_AMOUNT = re.compile(r"(\d+)(\D*)")


def mark(values: Sequence[str]) -> str:
    return "".join(MARK + plain(value) for value in values)


def read_variant(variants: Mapping[str, Sequence[str]], title: str, renamed: Sequence[Claim]) -> str | None:
    """The mark of the offer's configuration, or None unless it states every attribute that makes one."""
    values = []
    for attribute, known in variants.items():
        stated = sorted((claim for claim in renamed if claim.attribute == attribute), key=lambda claim: -claim.weight)
        value = _as_known(stated[0].value, known) if stated else _only(_found(title, known))
        if not value:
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


def _only(values: set[str]) -> str | None:
    return values.pop() if len(values) == 1 else None
