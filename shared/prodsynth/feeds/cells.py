"""A cell's value, of any type and depth, as text."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any

import msgspec

from prodsynth.feeds.row import MAX_NESTING, TOO_DEEP, Row
from prodsynth.records import Pair

_ENTRY_NAMES = ("attribute_name", "attributename", "param_name", "name", "label", "key", "nazwa")
_ENTRY_VALUES = ("attribute_value", "attributevalue", "val", "value", "values", "wartosc")
_MAIN_PARTS = ("regular", "buynow", "amount", "value", "path", "name", "url", "src", "href", "main")
_LINKS = ("url", "src", "href")
_MINOR_UNITS = {"amountMicros": 6, "amount_micros": 6, "micros": 6, "centAmount": 2, "cents": 2, "amount_cents": 2}


class UnusableValue(Exception):
    """A cell that spoils its row."""


def as_entry(parts: Mapping[str, object]) -> tuple[str, object] | None:
    """The name and value of an object such as Google's product_detail or Heureka's PARAM."""
    parts = {str(key).lower(): part for key, part in parts.items()}
    name = next((parts[key] for key in _ENTRY_NAMES if key in parts), None)
    value = next((parts[key] for key in _ENTRY_VALUES if key in parts), None)
    if not isinstance(name, str) or not name.strip() or value is None:
        return None
    if (unit := parts.get("unit")) and isinstance(value, str | int | float) and value != "":
        value = f"{_text(value)} {unit}"
    return name.strip(), value


def field_text(value: object, depth: int = 0, *, is_link: bool = False) -> str:
    """The first of a list, or the main part of an object such as {"amount": 5, "currency": "EUR"}."""
    if depth > MAX_NESTING:
        raise UnusableValue(TOO_DEEP)
    if isinstance(value, dict):
        currency = value.get("currency") or value.get("currencyCode") or value.get("curr")
        parts = [*_whole_units(value), *(value[key] for key in (*_LINKS * is_link, *_MAIN_PARTS) if key in value)]
        text = field_text(
            parts or [part for part in value.values() if part is not currency], depth + 1, is_link=is_link
        )
        return f"{text} {currency}" if text and isinstance(currency, str) else text
    if isinstance(value, list | tuple):
        return next(filter(None, (field_text(inner, depth + 1, is_link=is_link) for inner in value)), "")
    return _text(value)


def _whole_units(price: Mapping[str, object]) -> Iterator[str]:
    for key, digits in _MINOR_UNITS.items():
        if (amount := str(price.get(key, ""))).isdecimal() and len(amount) < 30:
            digits = own if isinstance(own := price.get("fractionDigits"), int) and 0 <= own < 9 else digits
            written = f"{Decimal(amount).scaleb(-digits).normalize():f}"
            yield written + "0" * (len(written.partition(".")[2]) == 3)  # three decimals would read as thousands


def given_texts(row: Row) -> dict[str, str]:
    """The row's simple cells that are not empty, by their plain headings."""
    texts = ((name, field_text(value)) for name, value in row.cells if isinstance(value, str | int | float))
    return {plain_name(name): text for name, text in texts if text}


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """Without case, accents, punctuation or Google's prefix."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name.casefold().strip().removeprefix("g:")))


def listed_pairs(column: str, value: object) -> Iterator[Pair]:
    """An attributes cell: an object, a list of pairs, or either of them as JSON text."""
    if isinstance(value, str) and value.lstrip().startswith(("{", "[")):
        try:
            value = msgspec.json.decode(value)
        except (msgspec.DecodeError, RecursionError) as error:
            raise UnusableValue(f"the attributes are not valid JSON: {error}") from error
    entries: Iterable[Any] = value.items() if isinstance(value, dict) else value if isinstance(value, list) else [value]
    for entry in entries:
        match entry:
            case (str(name), inner) | {"name": str(name), "value": inner} | {"name": str(name), "options": inner}:
                name = name.strip()
                if type(inner) is str:  # nearly all values, so it is worth the shortcut
                    if name and (text := inner.strip()):
                        yield name, text
                elif name:
                    yield from pairs(name, inner)
            case _:
                yield from pairs(column, entry)


def pairs(name: str, value: object, depth: int = 0) -> Iterator[Pair]:
    if depth > MAX_NESTING:
        raise UnusableValue(TOO_DEEP)
    if isinstance(value, dict) and (entry := as_entry(value)):
        yield from pairs(*entry, depth + 1)
    elif isinstance(value, dict):
        for inner_name, inner in value.items():
            yield from pairs(f"{name} {inner_name}", inner, depth + 1)
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from pairs(name, inner, depth + 1)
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
