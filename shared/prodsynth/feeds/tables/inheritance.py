"""Rows that lean on others: a variant on its parent, and a continuation on the row above."""

from prodsynth.feeds.cells import field_text, plain_name
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.row import Cell, Detail, Row, Rows

_PARENT = ("parentid", "parentsku")
_OWN = ("id", "gtin", "mpn", "url")  # a variant never has its parent's


def with_parents(rows: Rows, header: tuple[str, ...], columns: Columns) -> Rows:
    link = next((name for name in header if plain_name(name) in _PARENT), None)
    return _inheriting(rows, link, columns) if link else rows


def _inheriting(rows: Rows, link: str, columns: Columns) -> Rows:
    parents: dict[str, dict[str, object]] = {}
    for row in rows:
        if isinstance(row, Row):
            if not (parent := next((field_text(value) for name, value in row.cells if name == link), "")):
                shared = {name: value for name, value in row.cells if columns.field_of(name) not in _OWN}
                parents |= {field_text(value): shared for name, value in row.cells if columns.field_of(name) == "id"}
            elif given := parents.get(parent):
                row = Row(
                    row.place, [(name, given.get(name) if value in ("", None) else value) for name, value in row.cells]
                )
        yield row


def with_continuations(rows: Rows, columns: Columns) -> Rows:
    """A row that has nothing but name-value entries adds them to the row above."""
    above: Row | None = None
    for row in rows:
        if above and isinstance(row, Row) and _continues(row, columns):
            above = Row(above.place, [*above.cells, *filter(_is_entry, row.cells)])
            continue
        yield from [above] if above else ()
        above = row if isinstance(row, Row) else None
        yield from () if above else [row]
    yield from [above] if above else ()


def _continues(row: Row, columns: Columns) -> bool:
    filled = [cell for cell in row.cells if cell[1] not in ("", None)]
    return any(map(_is_entry, filled)) and all(
        _is_entry(cell) or columns.field_of(cell[0]) == "attribute" for cell in filled
    )


def _is_entry(cell: Cell) -> bool:
    return isinstance(cell[1], Detail)
