"""Rows from CSV and its relatives."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import chain, takewhile

from prodsynth.feeds.columns import Columns
from prodsynth.feeds.formats.headers import HEADER_WITHIN_LINES, find_header
from prodsynth.feeds.formats.quoting import requoting_for
from prodsynth.feeds.formats.text import look_ahead
from prodsynth.feeds.row import MAX_ROW_CHARACTERS, BadRow, Row, cut_row

SEPARATORS = ",\t;|^~"
MAX_LINES_IN_ROW = 2000


def read_delimited(lines: Iterator[str], columns: Columns, any_header: bool = False) -> Iterator[Row | BadRow]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_ROW_CHARACTERS))
    header_line, separator, header, opening, rest = open_delimited(lines, columns, any_header)
    widths = Counter(len(_split([line], separator) or ()) - len(header) for line in opening)
    ends_evenly = widths[0] >= max(widths[1], 1)  # then a further cell is a shift, even if it is empty
    lines = chain(opening, rest)
    rows_are_full = True  # some exporters leave out empty cells at the end, and then a short row is no sign of a cut
    for number, cells, ended in _split_rows(lines, header_line + 1, separator, len(header)):
        place = f"line {number}"
        if not ended and (cells is None or (rows_are_full and len(cells) < len(header) and _is_data(cells))):
            yield cut_row(place)
        elif cells is None:
            yield BadRow(place, "a quote is opened and never closed")
        elif cells == header or not any(map(str.strip, cells)):
            continue
        elif any(map(str.strip, cells[len(header) :])) or (
            ends_evenly and _is_shifted(cells, header, opening, separator)
        ):
            reason = f"{len(cells)} cells under {len(header)} columns; quote values that hold {separator!r}"
            yield BadRow(place, reason, _before_free_text(header, cells, columns))
        elif len(header) > 1 and cells[0].startswith(("#", "```")) and not any(cells[1:]):
            continue
        else:
            rows_are_full = rows_are_full and len(cells) >= len(header)
            yield Row(place, list(zip(header, cells, strict=False)))


def _is_shifted(cells: list[str], header: list[str], opening: list[str], separator: str) -> bool:
    """One cell too many, and the last column filled though other rows leave it empty."""
    if len(cells) != len(header) + 1 or not cells[-2].strip():
        return False
    others = (_split([line], separator) or [] for line in opening)
    return any(len(other) == len(header) and not other[-1].strip() for other in others)


def _is_data(cells: list[str]) -> bool:
    return any(map(str.strip, cells)) and not cells[0].startswith(("#", "```"))


def _before_free_text(header: list[str], cells: list[str], columns: Columns) -> list[tuple[str, str]]:
    """The leading cells, which a stray separator is unlikely to have shifted."""
    named = zip(header, cells, strict=False)
    return list(takewhile(lambda cell: "title" not in columns.found([cell[0]]), named))


def open_delimited(
    lines: Iterator[str], columns: Columns, any_header: bool
) -> tuple[int, str, list[str], list[str], Iterator[str]]:
    """The header's line number, the separator, the header, the first lines below it, and the rest."""
    opening, rest = look_ahead(lines, HEADER_WITHIN_LINES)
    if requote := requoting_for(opening):
        opening, rest = list(map(requote, opening)), map(requote, rest)

    def split(number: int, separator: str) -> list[str]:
        return _split([opening[number - 1].strip(" ")], separator, strict=False) or []

    def widths(mark: str) -> Counter[int]:
        return Counter(len(split(number, mark)) for number in numbers)

    numbers = range(1, len(opening) + 1)
    alike = {mark: widths(mark) for mark in SEPARATORS}
    rows = [
        (n, cells, alike[mark][len(cells)] > 1) for n in numbers for mark in SEPARATORS if (cells := split(n, mark))
    ]
    tabular = [(number, cells) for number, cells, has_peers in rows if has_peers and any_header]
    number, header = find_header([(number, cells) for number, cells, _ in rows], columns, tabular)
    separator = next(mark for mark in SEPARATORS if split(number, mark) == header)
    return number, separator, header, opening[number:], rest


def _split_rows(
    lines: Iterator[str], number: int, separator: str, width: int
) -> Iterator[tuple[int, list[str] | None, bool]]:
    """Each row's first line, its cells, and whether a line break ends it. A stray quote spoils only its own line."""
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
        if cells is None and _stops_in_a_quote(taken, separator, width):
            yield number, None, False
            return
        if cells is None or (len(taken) > 1 and _are_whole_rows(taken, separator, width)):
            ahead.extendleft(reversed(taken[1:]))
            taken = [first]
            cells = _split(taken, separator) or _split_loosely(first, separator, width)
        yield number, cells, taken[-1].endswith(("\n", "\r"))
        number += len(taken)


def _stops_in_a_quote(lines: list[str], separator: str, width: int) -> bool:
    """True where the file ends inside a quoted value, unless the lines after the quote look like rows."""
    if lines[-1].endswith(("\n", "\r")) or _split([*lines[:-1], lines[-1] + '"'], separator) is None:
        return False
    return not any(line.count(separator) == width - 1 for line in lines[1:])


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
