"""The one way into a user's file: detects the format by content and streams its records."""

import gzip
import zlib
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import IO, NamedTuple

from prodsynth.errors import InputError
from prodsynth.feeds.columns import Columns, UnusableValue
from prodsynth.feeds.content import Unreadable, open_content, peek, read_lines
from prodsynth.feeds.delimited import HEADER_WITHIN_LINES, read_delimited
from prodsynth.feeds.json_lines import is_comment, read_json_lines
from prodsynth.feeds.parquet import read_parquet
from prodsynth.feeds.row import BadRow, Row
from prodsynth.records import Pair


class SortedRow(NamedTuple):
    place: str
    fields: dict[str, str]
    attributes: list[Pair]


def read_rows(path: Path, source: str, columns: Columns) -> Iterator[SortedRow | BadRow]:
    try:
        with open_content(path) as content:
            for row in _rows_by_format(content, columns):
                try:
                    yield row if isinstance(row, BadRow) else SortedRow(row.place, *columns.sort(row))
                except UnusableValue as error:
                    yield BadRow(row.place, str(error))
    except Unreadable as error:
        raise InputError(f"{source}: {error}") from error
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{source}: the gzip data is damaged or cut short ({error})") from error
    except OSError as error:
        raise InputError(f"{source}: {error.strerror or error}") from error


def read_complete_rows(path: Path, source: str, columns: Columns) -> Iterator[SortedRow]:
    """For files that are the truth to learn from, where a bad row must be fixed rather than skipped."""
    for row in read_rows(path, source, columns):
        if isinstance(row, BadRow):
            raise InputError(f"{source}: {row.place}: {row.reason}")
        if missing := [field for field in columns.required if field not in row.fields]:
            raise InputError(f"{source}: {row.place}: no {' and no '.join(missing)}")
        yield row


def _rows_by_format(content: IO[bytes], columns: Columns) -> Iterator[Row | BadRow]:
    head = peek(content)
    if head.startswith(b"PAR1"):
        return read_parquet(content)
    if head.startswith(b"PK\x03\x04"):
        raise Unreadable("a zip or xlsx file; save it as CSV or JSON Lines")
    rest = read_lines(content)
    opening = list(islice(rest, HEADER_WITHIN_LINES))
    lines = chain(opening, rest)
    written = [line.strip() for line in opening if line.strip() and not is_comment(line)]
    if not written and len(opening) < HEADER_WITHIN_LINES:
        raise Unreadable("the file is empty")
    first = written[0] if written else ""
    if first.startswith("<"):
        raise Unreadable("XML or HTML, not JSON Lines, CSV or Parquet")
    if first in ("[", "{") or first.startswith(("[{", "[ {")):
        raise Unreadable("a JSON document; write it as JSON Lines, one object a line")
    return read_json_lines(lines) if first.startswith("{") else read_delimited(lines, columns)
