"""Undo what exporters do to text: HTML entities and emphasis, spreadsheets' guards and no-break spaces."""

import html
import re

from prodsynth.feeds.rows import SortedRow
from prodsynth.text.spreadsheets import original_cell

_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,30});")
_GUARDED = re.compile(r"""'(\d[\w.-]*)|="([^"]*)\"""")
_EMPHASIS = re.compile(r"<(b|i|u|em|strong|span)(?: [^<>]{0,200})?>([^<>]*)</\1>", re.IGNORECASE)
_UNTIDY = re.compile("[&'=<\xa0\u202f]")


def tidied(row: SortedRow) -> SortedRow:
    fields = {name: text if not _UNTIDY.search(text) else _field(name, text) for name, text in row.fields.items()}
    if not _UNTIDY.search("".join(map("".join, row.attributes))):
        return SortedRow(row.place, fields, row.attributes)
    return SortedRow(row.place, fields, [(_tidy(name), _tidy(value)) for name, value in row.attributes])


def _field(name: str, text: str) -> str:
    if name in ("url", "image"):
        return text.replace("&amp;", "&")
    return without_guard(text) if name in ("id", "merchant") else _tidy(text)


def without_guard(text: str) -> str:
    return found[1] or found[2] if (found := _GUARDED.fullmatch(text)) else text


def _tidy(text: str) -> str:
    if not _UNTIDY.search(text):
        return text
    text = _ENTITY.sub(
        lambda entity: html.unescape(entity[0]), _EMPHASIS.sub(r"\2", without_guard(original_cell(text)))
    )
    return without_hard_spaces(text).strip() or text


def without_hard_spaces(text: str) -> str:
    return text.replace("\xa0", " ").replace("\u202f", " ")
