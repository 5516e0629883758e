"""Rows that are no records: totals, units and notes."""

import re

from prodsynth.feeds.cells import field_text
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.row import BadRow, Cell, Row, Rows
from prodsynth.text.terms import fold
from prodsynth.text.units import UNITS

TOTALS, UNIT_NAMES, NOTE = ASIDES = "a row of totals", "a row of units", "a note"
MIN_COLUMNS_FOR_NOTES = 3

_TOTAL = re.compile(
    r"(?:grand |sub-?)?(?:totals?|sum|summe|gesamt(?:summe)?|zwischensumme|totale|totaal|totalt|suma|razem"
    r"|celkem|toplam|итого|всего|合計|合计)\s*(?::.*)?"
)
_NUMBER = re.compile(r"[-+$€£]?\s?\d[\d.,\s]*[$€£%]?")
_AROUND_UNIT = "[]()-–"  # a dash stands for no unit
_CURRENCIES = {"eur", "usd", "gbp", "chf", "€", "$", "£"}


def without_asides(rows: Rows, header: tuple[str, ...], columns: Columns) -> Rows:
    """Each becomes a bad row with one of `ASIDES` as its reason. A row of units gives them to the numbers below."""
    headings = columns.headings(header)
    naming = {headings[field] for field in ("id", "title") if field in headings}
    units: dict[str, str] = {}
    for number, row in enumerate(rows):
        if isinstance(row, Row) and (
            len(naming) < 2 or sum(bool(value) for name, value in row.cells if name in naming) < 2
        ):
            texts = {
                name: text
                for name, value in row.cells
                if isinstance(value, str | int | float) and (text := field_text(value))
            }
            if number == 0 and texts and not naming & texts.keys() and all(map(_is_unit, texts.values())):
                units = {
                    name: unit
                    for name, text in texts.items()
                    if (unit := text.strip(_AROUND_UNIT)) and columns.field_of(name) == "attribute"
                }
                row = BadRow(row.place, UNIT_NAMES)
            elif reason := _kind_of(texts, header, headings.get("title", ""), columns):
                row = BadRow(row.place, reason)
        yield Row(row.place, [_with_unit(cell, units) for cell in row.cells]) if units and isinstance(row, Row) else row


def _kind_of(texts: dict[str, str], header: tuple[str, ...], title: str, columns: Columns) -> str | None:
    words = [text for text in texts.values() if not _NUMBER.fullmatch(text)]
    says_total = len(words) == 1 and _TOTAL.fullmatch(fold(words[0]))
    if says_total and not (title in texts and columns.found(texts) & {"url", "gtin"}):  # a product may be called so
        return TOTALS
    is_lone = len(texts) == 1 and len(header) >= MIN_COLUMNS_FOR_NOTES and header[0] in texts
    return NOTE if is_lone and " " in texts[header[0]] and (title not in texts or texts[title][0] == "*") else None


def _is_unit(text: str) -> bool:
    return (bare := fold(text).strip(_AROUND_UNIT)) in UNITS or bare in _CURRENCIES or not bare


def _with_unit(cell: Cell, units: dict[str, str]) -> Cell:
    name, value = cell
    if name in units and isinstance(value, str | int | float) and _NUMBER.fullmatch(text := field_text(value)):
        return name, f"{text} {units[name]}"
    return cell
