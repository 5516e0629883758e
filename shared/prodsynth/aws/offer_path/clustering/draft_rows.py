"""Rows that are read as they are needed, and changed in memory."""

from collections.abc import Iterable
from typing import Generic, TypeVar

from prodsynth.aws.offer_path.clustering.readings import ReadRows

T = TypeVar("T")


class DraftRows(Generic[T]):
    def __init__(self, rows: ReadRows[str, T]) -> None:
        self._rows = rows
        self._empty = rows.kind()
        self.stored: dict[str, T] = {}
        self.now: dict[str, T] = {}

    def load(self, keys: Iterable[str]) -> dict[str, T]:
        """In one batched read. A row that does not exist is empty."""
        wanted = list(keys)
        missing = [key for key in wanted if key not in self.now]
        found = self._rows.get(missing)
        for key in missing:
            self.stored[key] = self.now[key] = found.get(key, self._empty)
        return {key: self.now[key] for key in wanted}

    def changes(self) -> dict[str, T | None]:
        return {key: None if row == self._empty else row for key, row in self.now.items() if row != self.stored[key]}
