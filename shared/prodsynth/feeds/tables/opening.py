"""Open a feed or a catalog: the one path from a file to its records' rows."""

from collections.abc import Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from prodsynth.errors import InputError
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.dialects.packed import has_packed_columns
from prodsynth.feeds.dialects.plain_form import dialect_of, in_plain_form
from prodsynth.feeds.row import Notify, Row, Rows
from prodsynth.feeds.rows import read_rows
from prodsynth.feeds.tables.asides import without_asides
from prodsynth.feeds.tables.guessing import guess, values_by_heading
from prodsynth.feeds.tables.inheritance import with_continuations, with_parents

ROWS_SAMPLED = 100
HEADINGS_LISTED = 30


class Table(NamedTuple):
    header: tuple[str, ...]  # as in the file
    columns: Columns  # with what was guessed
    sample: list[Row]
    rows: Rows


class Unrecognised(InputError):
    """A table lacks a column that nothing gives away."""

    def __init__(self, source: str, fields: Sequence[str], header: Sequence[str]) -> None:
        self.fields, self.header = fields, [name for name in header if name.strip()][:HEADINGS_LISTED]
        found = ", ".join(repr(name[:60]) for name in self.header)
        super().__init__(f"{source}: no header with a column for {' and '.join(fields)}; the columns are {found}")


def open_table(path: Path, source: str, columns: Columns, extras: Sequence[str], notify: Notify) -> Table:
    """Where a required field has no known heading, it is guessed, and then so are the `extras` that have none."""
    header, rows = in_plain_form(read_rows(path, source, columns, any_header=True))
    opening = list(islice(rows, ROWS_SAMPLED))
    sample = [row for row in opening if isinstance(row, Row)]
    rows = chain(opening, rows)
    if not sample or not isinstance(sample[0].cells, list):  # JSON has names of its own for each record
        return Table(header, columns, sample, rows)
    names = tuple(dict.fromkeys(name for row in sample for name, _ in row.cells))
    if missing := columns.missing(names):
        unknown = [name for name in names if columns.field_of(name) == "attribute"]
        for field in dict.fromkeys((*missing, *(one for one in extras if one not in columns.found(names)))):
            if heading := guess(field, values_by_heading(sample, unknown), len(sample)):
                notify(f"{source}: took the column {heading!r} as the {field}")
                columns = columns.with_mapping({heading: field})
                unknown.remove(heading)
        if missing := columns.missing(names):
            raise Unrecognised(source, missing, header)
    if not dialect_of(header).name:
        rows = with_continuations(rows, columns) if has_packed_columns(header) else rows
        rows = without_asides(with_parents(rows, header, columns), header, columns)
    return Table(header, columns, sample, rows)
