"""The pages that a workspace has fetched. Each is stored as it arrives, so a killed run loses none."""

import sqlite3
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path

import msgspec

from prodsynth.errors import InputError
from prodsynth.records import Visit

FORMAT = 2
PAGES_FILE = "pages.sqlite"


class StoredPages(Mapping[str, Visit]):
    def __init__(self, path: Path | None) -> None:
        """With no path, nothing is kept."""
        self._lock = threading.Lock()  # the fetching threads read it
        self._kept = path is not None
        self._store = sqlite3.connect(path or ":memory:", isolation_level=None, check_same_thread=False)
        try:
            if self._store.execute("PRAGMA user_version").fetchone()[0] > FORMAT:
                raise InputError(f"{path}: written by a later release of prodsynth: upgrade this one")
            self._store.executescript(
                f"PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA user_version = {FORMAT};"
                "CREATE TABLE IF NOT EXISTS visits (url TEXT PRIMARY KEY, visit BLOB)"
            )
        except sqlite3.DatabaseError as error:
            raise InputError(f"{path}: {error}; delete it, and the pages are fetched again") from error

    def keep(self, visit: Visit) -> None:
        """A failure is not kept, so the next run tries again."""
        if self._kept and visit.page and visit != self.get(visit.url):
            with self._lock:
                self._store.execute("REPLACE INTO visits VALUES (?, ?)", (visit.url, msgspec.msgpack.encode(visit)))

    def close(self) -> None:
        self._store.close()

    def __getitem__(self, url: str) -> Visit:
        with self._lock:
            row = self._store.execute("SELECT visit FROM visits WHERE url = ?", (url,)).fetchone()
        if row is None:
            raise KeyError(url)
        return msgspec.msgpack.decode(row[0], type=Visit)

    def __iter__(self) -> Iterator[str]:
        return (url for (url,) in self._store.execute("SELECT url FROM visits"))

    def __len__(self) -> int:
        return int(self._store.execute("SELECT count(*) FROM visits").fetchone()[0])
