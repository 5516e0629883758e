"""The verdicts given so far. Each is stored before it is acknowledged."""

import codecs
from collections.abc import Sequence

from msgspec.structs import asdict, astuple

from prodsynth.errors import InputError
from prodsynth.feeds.overrides import fault_of
from prodsynth.records import Override
from prodsynth.review.sources import Source
from prodsynth.text.spreadsheets import csv_line


class Journal:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._read()

    def add(self, rows: Sequence[Override]) -> None:
        """As one step, which `undo` takes back whole."""
        for row in rows:
            if fault := fault_of(asdict(row)):
                raise InputError(fault)
        self._catch_up()
        if rows:
            self._store([*self.rows, *rows], [*self._lines, *(_line(astuple(row)) for row in rows)])
            self.steps.append(len(rows))

    def undo(self) -> list[Override]:
        """The rows that were taken back."""
        self._catch_up()
        if not self.steps:
            return []
        undone, count = self.rows[-self.steps[-1] :], len(self.rows) - self.steps[-1]
        self._store(self.rows[:count], self._lines[:count])
        self.steps.pop()
        return undone

    def _catch_up(self) -> None:
        if self._source.stamp() != self._stamp:
            self._read()

    def _read(self) -> None:
        self._stamp = self._source.stamp()
        self.rows = self._source.read_verdicts()
        self._lines = [_line(astuple(row)) for row in self.rows]
        self.steps: list[int] = []

    def _store(self, rows: list[Override], lines: list[bytes]) -> None:
        # The byte order mark tells spreadsheets that the file is UTF-8.
        self._source.write_verdicts(b"".join([codecs.BOM_UTF8, _line(Override.__struct_fields__), *lines]))
        self.rows, self._lines, self._stamp = rows, lines, self._source.stamp()


def _line(cells: Sequence[str]) -> bytes:
    return csv_line(cells).encode()
