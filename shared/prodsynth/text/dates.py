"""Dates as people write them."""

import re
from datetime import date
from typing import Literal

from prodsynth.text.tokens import without_accents

Order = Literal["day first", "month first"]

# How each month's name begins, in the larger European languages.
_MONTHS = (
    "jan ene gen sty янв",
    "feb fev lut фев",
    "mar mrt maa mrz мар",
    "apr avr abr kwi апр",
    "may mai mag mei maj мая маи",
    "jun juin giu cze июн",
    "jul juil lug lip июл",
    "aug aou ago sie авг",
    "sep set wrz сен",
    "oct okt ott out paz окт",
    "nov lis ноя",
    "dec dez dic gru дек",
)
_NAME = r"(?P<name>[^\W\d_]{3,12})"
_DAY = r"(?P<day>\d\d?)"
_LAYOUTS = [
    re.compile(rf"(?<![\d.,/-]){layout}(?!\d|[./-]\d)", re.IGNORECASE)
    for layout in (
        rf"(?P<year>\d{{4}}) ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?{_DAY}",
        r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
        rf"{_DAY}(?:st|nd|rd|th|er)?[ .-]+(?:de |of )?{_NAME}[ .,-]+(?:de )?(?P<year>\d{{4}})",
        rf"{_NAME}\.? {_DAY}(?:st|nd|rd|th)?,? (?P<year>\d{{4}})",
    )
]
_LAST_YEAR_OF_THIS_CENTURY = 50  # in two digits


def find_date(text: str) -> re.Match[str] | None:
    return next(filter(None, (layout.search(text) for layout in _LAYOUTS)), None)


def read_date(text: str, order: Order | None = None) -> date | None:
    """Without an order, only a date that can be read in one way. With one, only a date that starts with numbers."""
    if not (found := find_date(text)):
        return None
    parts, year = found.groupdict(), int(found["year"])
    year += 0 if year > 99 else 2000 if year <= _LAST_YEAR_OF_THIS_CENTURY else 1900
    if "first" not in parts:
        month = int(parts["month"]) if "month" in parts else month_of(parts["name"])
        return None if order else _valid(year, month, int(parts["day"]))
    first, second = int(parts["first"]), int(parts["second"])
    readings = {"day first": _valid(year, second, first), "month first": _valid(year, first, second)}
    possible = set(filter(None, readings.values()))
    return readings[order] if order else possible.pop() if len(possible) == 1 else None


def month_of(name: str) -> int:
    """0 if it is none."""
    word = without_accents(name.lower())
    return next((month for month, starts in enumerate(_MONTHS, 1) if word.startswith(tuple(starts.split()))), 0)


def _valid(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None
