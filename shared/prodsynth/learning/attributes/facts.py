"""Read a value as a few facts (quantities, words, a code or a yes/no), and compare many values at once."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from prodsynth.synthesis.classifier import Floats
from prodsynth.text.quantities import Quantity, flag, is_numeric, normal, quantities, same_quantity
from prodsynth.text.terms import plain
from prodsynth.text.units import NO_UNIT

Fact = tuple[str, ...]  # the keys that it is filed under

MAX_CHARACTERS = 300  # of a value; the rest is not read
YES_NO, CODE, WORDS, PROSE, NUMBER = "yes/no", "code", "words", "prose", "number"

_STEP = math.log(1.01)  # quantities agree when they fall in the same step or in neighbouring ones
_WORD = re.compile(r"[^\W\d_]{2,}")
_TOKEN = re.compile(r"[^\s,;|()]+")
_SERIAL = re.compile(r"[0-9]{5,}(?<!00)|[^\W\d_]{2,}-[0-9][\w-]*")  # codes that could pass for numbers
_BLANKS = frozenset({"", "na", "null", "unknown", "unspecified", "doesnotapply", "notapplicable", "notspecified"})


class Reading(NamedTuple):
    kind: str  # one of the kinds above, or a quantity's dimension
    facts: tuple[Fact, ...]
    probes: frozenset[str]  # the keys of every fact that the value bears out


@lru_cache(maxsize=1 << 16)
def read(value: str) -> Reading:
    value = value[:MAX_CHARACTERS].lstrip(": ")
    text, answer = normal(value), flag(value)
    if answer is not None and not text[0].isdigit():
        return Reading(YES_NO, ((f"?{answer}",),), frozenset({f"?{answer}"}))
    if plain(text) in _BLANKS:
        return Reading(WORDS, (), frozenset())
    tokens = _TOKEN.findall(text)
    codes = [plain(token).lstrip("0") for token in tokens if _is_code(token)]
    words, amounts = _WORD.findall(text), _distinct(quantities(value)[:12])
    probes = {plain(text), *codes, *words}
    if codes and len(codes) == len(tokens) and (not is_numeric(value) or _SERIAL.match(text)):
        return Reading(CODE, tuple((code,) for code in dict.fromkeys(codes)), frozenset(probes))
    probes.update(key for amount in quantities(value)[:12] for key in _probes(amount))
    if text in ("0", "1", "2", "3", "4"):  # a count also says whether there is any
        probes.add(f"?{text != '0'}")
    if is_numeric(value) and len(words) <= 2 * len(amounts) + 3:
        unit = amounts[0][0].unit
        return Reading(NUMBER if unit is NO_UNIT else unit.dimension, tuple(map(_filed, amounts)), frozenset(probes))
    if len(tokens) == 1 and not codes:
        words = [plain(text)]
    facts = [(word,) for word in dict.fromkeys(words + codes)] + [_filed(amount) for amount in amounts if not codes]
    return Reading(WORDS if len(facts) <= 5 else PROSE, tuple(facts or [(plain(text),)]), frozenset(probes))


def _is_code(token: str) -> bool:
    if _SERIAL.fullmatch(token):
        return True
    return len(token) > 2 and any(map(str.isdigit, token)) and not is_numeric(token)


def _distinct(found: Sequence[Quantity]) -> list[list[Quantity]]:
    """An amount that is repeated in another unit is one fact."""
    groups: list[list[Quantity]] = []
    for amount in found:
        last = groups[-1][0] if groups else None
        if (
            last
            and NO_UNIT not in (last.unit, amount.unit)
            and last.unit != amount.unit
            and same_quantity(last, amount)
        ):
            groups[-1].append(amount)
        else:
            groups.append([amount])
    return groups


def _step(number: float) -> int:
    return round(math.log(abs(number)) / _STEP) if number else -(10**6)


def _filed(spellings: Sequence[Quantity]) -> Fact:
    keys = set()
    for amount in spellings:
        if amount.unit is NO_UNIT:
            keys.add(f"bare {_step(amount.number)}")
        else:
            keys.add(f"{amount.unit.dimension} {_step(amount.amount)}")
            keys.update(f"any {_step(number)}" for number in (amount.number, amount.amount))
    return tuple(sorted(keys))


def _probes(amount: Quantity) -> list[str]:
    """A number without a unit may be in any unit."""
    if amount.unit is NO_UNIT:
        places = [("bare", amount.number), ("any", amount.number)]
    else:
        places = [(amount.unit.dimension, amount.amount), ("bare", amount.number), ("bare", amount.amount)]
    if amount.unit.symbol == "m":  # metres or millions
        places += [("count", amount.number * 1e6), ("bare", amount.number * 1e6)]
    elif amount.unit is NO_UNIT and round(amount.number, 1) != amount.number:  # "1.920" may group thousands
        places.append(("bare", amount.number * 1000))
    return [f"{scale} {_step(number) + offset}" for scale, number in places for offset in (-1, 0, 1)]


class Shared(NamedTuple):
    """Each value (a row) and cell that have facts in common, in order. Most have none."""

    rows: NDArray[np.intp]
    cells: NDArray[np.intp]
    facts: Floats  # how many
    sizes: Floats  # by row: how many the value has


class Cells:
    """The distinct values of some columns, column after column, indexed by their facts."""

    def __init__(self, columns: Sequence[Mapping[str, int]]) -> None:
        """Each column counts its values, and has at least one."""
        readings = [read(value) for column in columns for value in column]
        self.starts = np.cumsum([0] + [len(column) for column in columns])[:-1]
        self.column_of = np.repeat(np.arange(len(columns)), [len(column) for column in columns])
        self.sizes = np.array([max(len(reading.facts), 1) for reading in readings], float)
        self.shares = np.concatenate([np.array(list(column.values())) / sum(column.values()) for column in columns])
        self._holders: dict[Fact, list[int]] = defaultdict(list)
        for cell, reading in enumerate(readings):
            for fact in reading.facts:
                self._holders[fact].append(cell)
        self._facts: dict[str, list[Fact]] = defaultdict(list)
        for fact in self._holders:
            for key in fact:
                self._facts[key].append(fact)
        self._found: dict[str, NDArray[np.intp]] = {}

    def shared(self, values: Sequence[str]) -> Shared:
        width = len(self.sizes)
        hits = np.concatenate([self._hits(value) + row * width for row, value in enumerate(values)])
        places, counts = np.unique(hits, return_counts=True)
        rows, cells = np.divmod(places, width)
        sizes = np.array([max(len(read(value).facts), 1) for value in values], float)
        return Shared(rows, cells, np.minimum(counts, sizes[rows]), sizes)

    def _hits(self, value: str) -> NDArray[np.intp]:
        if value not in self._found:
            facts = {fact for key in read(value).probes for fact in self._facts.get(key, ())}
            self._found[value] = np.array([cell for fact in facts for cell in self._holders[fact]], np.intp)
        return self._found[value]
