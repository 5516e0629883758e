"""The one way into a user's file: detects the format by content and streams its records."""

import re
import tempfile
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from prodsynth.errors import InputError
from prodsynth.feeds.cells import UnusableValue
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.formats.content import CHUNK_BYTES, DAMAGE, ZIP, Allowance, peek, read_parts
from prodsynth.feeds.formats.delimited import read_delimited
from prodsynth.feeds.formats.json_document import read_json_document
from prodsynth.feeds.formats.json_lines import is_comment, read_json_lines
from prodsynth.feeds.formats.parquet import read_parquet
from prodsynth.feeds.formats.text import Window, decode, split_lines
from prodsynth.feeds.formats.xlsx import read_xlsx
from prodsynth.feeds.formats.xml_document import read_xml
from prodsynth.feeds.row import BadRow, CutShort, Row, Rows, Unreadable, cut_row
from prodsynth.records import Pair


class SortedRow(NamedTuple):
    place: str
    fields: dict[str, str]
    attributes: list[Pair]


def read_rows(path: Path, source: str, columns: Columns, *, any_header: bool = False) -> Rows:
    """With `any_header`, a table is read even if no heading names the required columns."""
    where, row = source, None
    try:
        allowance = Allowance(path.stat().st_size)
        for part, chunks in read_parts(path):
            where = f"{source}: {part}" if part else source
            for row in _rows_by_format(chunks, columns, allowance, any_header):
                yield row._replace(place=f"{part}, {row.place}") if part else row
    except CutShort as error:
        if row is None:
            raise InputError(f"{where}: the file is cut short before its first row") from error
        yield cut_row(f"after {row.place}")
    except Unreadable as error:
        raise InputError(f"{where}: {error}") from error
    except (*DAMAGE, EOFError) as error:
        raise InputError(f"{where}: the compressed data is damaged or cut short ({error})") from error
    except OSError as error:
        raise InputError(f"{where}: {error.strerror or error}") from error


def sort_row(row: Row | BadRow, columns: Columns) -> SortedRow | BadRow:
    """A bad row comes back with its fields as its cells."""
    if isinstance(row, Row):
        try:
            return SortedRow(row.place, *columns.sort(row.cells))
        except UnusableValue as error:
            row = BadRow(row.place, str(error), row.cells)
    simple = [(name, value) for name, value in row.cells if isinstance(value, str | int) and name != "attributes"]
    try:
        return row._replace(cells=columns.sort(simple)[0].items())
    except UnusableValue:
        return row._replace(cells=())


def read_complete_rows(path: Path, source: str, columns: Columns) -> Iterator[SortedRow]:
    """For files that are the truth to learn from, where a bad row must be fixed rather than skipped."""
    return (complete(row, source, columns) for row in read_rows(path, source, columns))


def complete(unsorted: Row | BadRow, source: str, columns: Columns) -> SortedRow:
    row = sort_row(unsorted, columns)
    if isinstance(row, BadRow):
        raise InputError(f"{source}: {row.place}: {row.reason}")
    if missing := [field for field in columns.required if field not in row.fields]:
        raise InputError(f"{source}: {row.place}: no {' and no '.join(missing)}")
    return row


def _rows_by_format(chunks: Iterator[bytes], columns: Columns, allowance: Allowance, any_header: bool) -> Rows:
    head, chunks = peek(chunks)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unreadable("an old Excel file, or one with a password; save it as xlsx or CSV")
    if head.startswith((b"PAR1", ZIP)):
        return _binary_rows(head, chunks, columns, allowance, any_header)
    text = decode(head, chunks)
    opening = next(text)
    text = chain([opening], text)
    written = [line.rstrip() for line in re.split(r"[\r\n]+", opening, maxsplit=100) if line.strip()]
    first, *later = [line for line in written if not is_comment(line)] or [""]
    first = first.lstrip()
    if not written and len(head) < CHUNK_BYTES:
        list(text)  # raises if it is empty because of a cut
        raise Unreadable("the file is empty")
    if first.startswith("<"):
        return read_xml(Window(text), columns)
    if _is_json_lines(first, later):
        return read_json_lines(split_lines(text))
    if re.match(r"\{|\[\s*($|[\[\]{])", first):
        return read_json_document(Window(text), columns)
    return read_delimited(split_lines(text), columns, any_header)


def _is_json_lines(first: str, later: list[str]) -> bool:
    """One object on one line is left to the document reader, as it may wrap the records."""
    if not first.startswith("{") or first == "{" or first.endswith("[") or not later:
        return False
    opens_a_list = first.count("[") > first.count("]")
    if opens_a_list and first.endswith(","):
        return False
    return later[0].lstrip().startswith("{") or (first.endswith("}") and not opens_a_list)


def _binary_rows(
    head: bytes, chunks: Iterator[bytes], columns: Columns, allowance: Allowance, any_header: bool
) -> Iterator[Row]:
    with tempfile.TemporaryFile() as file:  # both formats are read from their end
        file.writelines(chunks)
        file.seek(0)
        yield from (
            read_xlsx(file, columns, allowance, any_header) if head.startswith(ZIP) else read_parquet(file, allowance)
        )
