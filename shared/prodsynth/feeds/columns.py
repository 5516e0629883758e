"""Recognising columns by their usual names, and sorting a row's cells into fields and attributes."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

import msgspec

from prodsynth.feeds.row import Row
from prodsynth.records import Pair

MAX_NESTING = 32


class UnusableValue(Exception):
    """A cell that spoils its row."""


class Columns:
    """The fields of one kind of record, each with its usual column names, best first."""

    def __init__(
        self, names: Mapping[str, Sequence[str]], required: Sequence[str], amounts: Sequence[str] = ()
    ) -> None:
        self._amounts = amounts
        self.required = required
        self._fields = {
            plain_name(name): (field, rank) for field, usual in names.items() for rank, name in enumerate(usual)
        }

    def missing(self, header: Iterable[str]) -> list[str]:
        found = {self._fields[name][0] for name in map(plain_name, header) if name in self._fields}
        return [field for field in self.required if field not in found]

    def sort(self, row: Row) -> tuple[dict[str, str], list[Pair]]:
        """The row's fields, and its other cells as attributes. Empty cells are left out."""
        best: dict[str, tuple[int, str]] = {}
        attributes: list[Pair] = []
        for name, value in row.cells:
            plain = plain_name(name)
            if plain in self._fields:
                field, rank = self._fields[plain]
                text = next((text for _, text in _pairs(name, value)), None)
                if text and field in self._amounts and isinstance(value, float | Decimal):
                    text = f"{Decimal(text):E}"  # so that the number 1.299 is not taken for the text "1.299"
                if text and (field not in best or rank < best[field][0]):
                    best[field] = rank, text
            elif plain == "attributes":
                attributes.extend(_listed_pairs(name, value))
            elif name.strip():
                attributes.extend(_pairs(name.strip(), value))
        return {field: text for field, (_, text) in best.items()}, attributes


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _listed_pairs(column: str, value: object) -> Iterator[Pair]:
    """An attributes cell: an object, a list of pairs, or either of them as JSON text."""
    if isinstance(value, str) and value.lstrip().startswith(("{", "[")):
        try:
            value = msgspec.json.decode(value)
        except (msgspec.DecodeError, RecursionError) as error:
            raise UnusableValue(f"the attributes are not valid JSON: {error}") from error
    entries: Iterable[Any] = value.items() if isinstance(value, dict) else value if isinstance(value, list) else [value]
    for entry in entries:
        match entry:
            case (str(name), inner) | {"name": str(name), "value": inner}:
                name = name.strip()
                if type(inner) is str:  # nearly all values, so it is worth the shortcut
                    if name and (text := inner.strip()):
                        yield name, text
                elif name:
                    yield from _pairs(name, inner)
            case _:
                yield from _pairs(column, entry)


def _pairs(name: str, value: object, depth: int = 0) -> Iterator[Pair]:
    if depth > MAX_NESTING:
        raise UnusableValue(f"nested more than {MAX_NESTING} levels deep")
    if isinstance(value, dict):
        for inner_name, inner in value.items():
            yield from _pairs(f"{name} {inner_name}", inner, depth + 1)
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from _pairs(name, inner, depth + 1)
    elif text := _text(value):
        yield name, text


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case float():
            # Data frames turn a column of whole numbers with gaps into floats, and the gaps into NaN.
            return format(Decimal(repr(value)).normalize(), "f") if math.isfinite(value) else ""
        case bytes():
            return value.decode(errors="replace").strip()
        case _:
            return str(value).strip()
