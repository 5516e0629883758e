"""Rows from CSV and its relatives."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from prodsynth.feeds.columns import Columns
from prodsynth.feeds.content import MAX_ROW_CHARACTERS, Unreadable
from prodsynth.feeds.row import BadRow, Row

SEPARATORS = ",\t;|"
HEADER_WITHIN_LINES = 30
MAX_LINES_IN_ROW = 2000


def read_delimited(lines: Iterator[str], columns: Columns) -> Iterator[Row | BadRow]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_ROW_CHARACTERS))
    header_line, separator, header = _find_header(lines, columns)
    for number, cells in _split_rows(lines, header_line + 1, separator, len(header)):
        place = f"line {number}"
        if cells is None:
            yield BadRow(place, "a quote is opened and never closed")
        elif cells == header or not any(map(str.strip, cells)):
            continue
        elif any(map(str.strip, cells[len(header) :])):
            yield BadRow(place, f"{len(cells)} cells under {len(header)} columns; quote values that hold {separator!r}")
        elif len(header) > 1 and cells[0].startswith("#") and not any(cells[1:]):
            continue
        else:
            yield Row(place, list(zip(header, cells, strict=False)))


def _find_header(lines: Iterator[str], columns: Columns) -> tuple[int, str, list[str]]:
    """The first line that names the required columns. Titles and comments may come before it."""
    fewest_missing = list(columns.required)
    for number, line in enumerate(islice(lines, HEADER_WITHIN_LINES), 1):
        headers = []
        for separator in SEPARATORS:
            header = _split([line], separator, strict=False) or []
            missing = columns.missing(header)
            fewest_missing = min(fewest_missing, missing, key=len)
            if not missing:
                headers.append((number, separator, header))
        if headers:
            return max(headers, key=lambda found: len(found[2]))
    raise Unreadable(
        f"not JSON Lines, and no header with a column for {' and '.join(fewest_missing)} "
        f"in the first {HEADER_WITHIN_LINES} lines"
    )


def _split_rows(
    lines: Iterator[str], number: int, separator: str, width: int
) -> Iterator[tuple[int, list[str] | None]]:
    """Each row's first line and cells. A stray quote spoils its own line and never swallows the next ones."""
    ahead: deque[str] = deque()

    def next_line() -> str | None:
        return ahead.popleft() if ahead else next(lines, None)

    def row_lines(taken: list[str]) -> Iterator[str]:
        yield taken[0]
        size = 0
        while len(taken) < MAX_LINES_IN_ROW and size < MAX_ROW_CHARACTERS and (line := next_line()) is not None:
            taken.append(line)
            size += len(line)
            yield line

    while (first := next_line()) is not None:
        taken = [first]
        cells = _split(row_lines(taken), separator)
        if cells is None or (len(taken) > 1 and _are_whole_rows(taken, separator, width)):
            ahead.extendleft(reversed(taken[1:]))
            taken = [first]
            cells = _split(taken, separator) or _split_loosely(first, separator, width)
        yield number, cells
        number += len(taken)


def _are_whole_rows(lines: list[str], separator: str, width: int) -> bool:
    """True where a later inch mark seems to close a stray quote."""
    has_inch_mark = re.search(r'\d"', lines[-1]) is not None
    return width > 2 and has_inch_mark and all(line.count(separator) == width - 1 for line in lines if line.strip())


def _split(lines: Iterator[str] | list[str], separator: str, strict: bool = True) -> list[str] | None:
    try:
        return next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict), [])
    except csv.Error:
        return None


def _split_loosely(line: str, separator: str, width: int) -> list[str] | None:
    """For exporters that don't escape quotes, and for spaces after a closing quote."""
    plain = [cell.strip() for cell in line.split(separator)]
    if len(plain) == width:
        return [
            cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell for cell in plain
        ]
    cells = _split([line], separator, strict=False)
    return cells if cells and len(cells) == width else None
