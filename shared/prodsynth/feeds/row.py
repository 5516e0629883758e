"""What every format's reader yields and raises, and the limits that they share."""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

MAX_ROW_CHARACTERS = 4_000_000
MAX_NESTING = 32
TOO_LONG = f"longer than the limit of {MAX_ROW_CHARACTERS:,} characters"
TOO_DEEP = f"nested more than {MAX_NESTING} levels deep"

Cell = tuple[str, object]


class Row(NamedTuple):
    place: str  # such as "line 12"
    cells: Collection[Cell]  # names may repeat, and values may nest


class BadRow(NamedTuple):
    place: str
    reason: str
    cells: Collection[Cell] = ()  # what could still be read, to tell whose row it was
    cut_short: bool = False


Rows = Iterator[Row | BadRow]
Notify = Callable[[str], object]  # takes a sentence on what was assumed or passed over


class Detail(NamedTuple):
    """The value of a name-value entry. It is an attribute, and also fills a field that no column gives."""

    value: object


class Unreadable(Exception):
    """The file cannot be read any further. The reader that knows its name makes an InputError of this."""


class CutShort(Exception):
    """The compressed data stops before its end."""


def cut_row(place: str) -> BadRow:
    """It carries no cells, as the id itself may be what was cut."""
    return BadRow(place, "the file is cut short", cut_short=True)
