"""Rows from JSON Lines."""

import json
import re
from collections.abc import Iterable, Iterator

import msgspec

from prodsynth.feeds.row import TOO_DEEP, BadRow, Cell, Row, cut_row

_SIMPLE_MEMBER = re.compile(r'"([\w ]{1,40})"\s*:\s*(?:"([^"\\]*)"|(\d+))\s*[,}]')


def read_json_lines(lines: Iterable[str]) -> Iterator[Row | BadRow]:
    for number, line in enumerate(lines, 1):
        if not line.strip() or is_comment(line):
            continue
        row = parse_record(f"line {number}", line)
        is_open = isinstance(row, BadRow) and not line.endswith(("\n", "\r")) and _is_unclosed(line)
        yield cut_row(row.place) if is_open else row


def parse_record(place: str, text: str) -> Row | BadRow:
    try:
        record = _decode(text)
    except json.JSONDecodeError as error:
        return BadRow(place, f"not valid JSON: {error.msg} (character {error.pos + 1})", _leading_members(text))
    except RecursionError:
        return BadRow(place, TOO_DEEP, _leading_members(text))
    except ValueError as error:
        return BadRow(place, f"not valid JSON: {error}", _leading_members(text))
    return Row(place, record.items()) if isinstance(record, dict) else BadRow(place, "not a JSON object")


def _is_unclosed(line: str) -> bool:
    bare = re.sub(r'"(?:[^"\\]++|\\.)*+"?', "", line)
    return bare.count("{") > bare.count("}")


def _leading_members(text: str) -> list[Cell]:
    """Those before the first inner object, whose id would be another thing's."""
    outer = text[:4096].partition("{")[2].partition("{")[0]
    return [(name, string or number) for name, string, number in _SIMPLE_MEMBER.findall(outer)]


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "//", "```"))


def _decode(line: str) -> object:
    try:
        return msgspec.json.decode(line)
    except msgspec.DecodeError:
        # The slower parser takes what exporters often write: NaN, raw tabs, and half of an emoji that was cut.
        record = json.loads(line.rstrip().removesuffix(","), strict=False)
        return json.loads(json.dumps(record, ensure_ascii=False).encode(errors="replace"))
