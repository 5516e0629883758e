"""What every format's reader yields."""

from collections.abc import Iterable
from typing import NamedTuple


class Row(NamedTuple):
    place: str  # such as "line 12"
    cells: Iterable[tuple[str, object]]  # names may repeat, and values may nest


class BadRow(NamedTuple):
    place: str
    reason: str
