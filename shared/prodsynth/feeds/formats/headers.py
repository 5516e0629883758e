"""Which of a table's first rows is its header."""

import re
from collections.abc import Sequence

from prodsynth.feeds.columns import Columns
from prodsynth.feeds.row import Unreadable

HEADER_WITHIN_LINES = 30

_NO_HEADING = re.compile(r"[\d\W]*\d[\d\W]*|https?://.*|.{80,}", re.DOTALL)

Numbered = tuple[int, list[str]]


def find_header(rows: Sequence[Numbered], columns: Columns, tabular: Sequence[Numbered] = ()) -> Numbered:
    """The row that names the required columns and most others. Titles may come before it.

    Failing that, the first of `tabular` that is about as wide as any, if it holds nothing but short words.
    """
    if named := [row for row in rows if not columns.missing(row[1])]:
        return max(named, key=lambda found: (len(columns.found(found[1])), -found[0], len(found[1])))
    widest = max((len(_filled(cells)) for _, cells in tabular), default=0)
    for number, cells in tabular:
        if len(words := _filled(cells)) >= max(2, 0.7 * widest):
            if len(set(words)) == len(words) and not any(map(_NO_HEADING.fullmatch, words)):
                return number, cells
            break
    missing = min((columns.missing(cells) for _, cells in rows), key=len, default=columns.required)
    raise Unreadable(f"no header with a column for {' and '.join(missing)} in the first {HEADER_WITHIN_LINES} lines")


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]
