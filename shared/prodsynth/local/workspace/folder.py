"""A run's folder. One run at a time writes to it, and its files change together or not at all."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from prodsynth.errors import ProdsynthError

OVERRIDES_FILE = "overrides.csv"
_DRAFT, _WHOLE = ".draft", ".whole"


class Busy(ProdsynthError):
    pass


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """SQLite's lock works on every system, ends with its process, and is not inherited by forked workers."""
    with closing(sqlite3.connect(folder / ".lock", timeout=0, isolation_level=None)) as lock:
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            raise Busy(f"{folder}: another run is using this folder; wait for it, or give another --out") from error
        _move_in(folder)
        yield


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """A folder for the next result, whose files replace the last one's once all are written. Hold the lock."""
    draft = folder / _DRAFT
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    try:
        yield draft
        draft.rename(folder / _WHOLE)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    _move_in(folder)


def recover(folder: Path) -> None:
    """Finish what a run began that was killed while it moved its files in."""
    if (folder / _WHOLE).exists():
        with suppress(Busy), locked(folder):
            pass


def _move_in(folder: Path) -> None:
    if (whole := folder / _WHOLE).exists():
        for path in sorted(whole.iterdir()):
            path.replace(folder / path.name)
        whole.rmdir()
