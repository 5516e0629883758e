"""Rows from JSON Lines."""

import json
from collections.abc import Iterable, Iterator

import msgspec

from prodsynth.feeds.row import BadRow, Row


def read_json_lines(lines: Iterable[str]) -> Iterator[Row | BadRow]:
    for number, line in enumerate(lines, 1):
        if not line.strip() or is_comment(line):
            continue
        place = f"line {number}"
        try:
            record = _decode(line)
        except json.JSONDecodeError as error:
            yield BadRow(place, f"not valid JSON: {error.msg} (column {error.pos + 1})")
        except RecursionError:
            yield BadRow(place, "nested too deeply")
        except ValueError as error:
            yield BadRow(place, f"not valid JSON: {error}")
        else:
            yield Row(place, record.items()) if isinstance(record, dict) else BadRow(place, "not a JSON object")


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "//"))


def _decode(line: str) -> object:
    try:
        return msgspec.json.decode(line)
    except msgspec.DecodeError:
        # The slower parser takes what exporters often write: NaN, raw tabs, and half of an emoji that was cut.
        record = json.loads(line, strict=False)
        return json.loads(json.dumps(record, ensure_ascii=False).encode(errors="replace"))
