"""Whether a value is the one that the catalog has."""

import re

from prodsynth.synthesis.values.scanning import ITEM_BREAK
from prodsynth.text.quantities import flag, is_numeric, normal, quantities, same_quantity, same_value, value_key
from prodsynth.text.terms import plain
from prodsynth.text.tokens import tokens_of

_SERIAL = re.compile(r"(?=.{5})[0-9]+(-[0-9]+)*")


def agree(value: str, expected: str) -> bool:
    """Stricter about numbers than the vote's `same_value`. A list may come in any order."""
    if _SERIAL.fullmatch(value) and _SERIAL.fullmatch(expected):  # codes, however close
        return plain(value).lstrip("0") == plain(expected).lstrip("0")
    if same_value(value, expected):
        return not (is_numeric(value) and is_numeric(expected)) or _say_no_more(value, expected)
    return len(items := _items(expected)) > 1 and items == _items(value)


def _say_no_more(one: str, other: str) -> bool:
    """Whether neither adds a quantity ("3 x 4" to "3"), and the words before them match ("USB 3", not "DDR 3")."""
    fewer, more = sorted((quantities(one), quantities(other)), key=len)
    openings = {plain(normal(text)[: quantities(text)[0].start]) for text in (one, other)} - {""}
    return len(openings) < 2 and all(any(same_quantity(extra, own) for own in fewer) for extra in more[len(fewer) :])


def _items(value: str) -> set[str]:
    return set(map(value_key, ITEM_BREAK.split(value))) - {""}


def agree_in_part(value: str, expected: str) -> bool:
    """Whether one says less than the other, and nothing else."""
    if flag(value) is not None or flag(expected) is not None:
        return False
    fewer, more = sorted((set(tokens_of(value)), set(tokens_of(expected))), key=len)
    return bool(fewer) and fewer < more
