"""What is reviewed: a run's folder, or a stack."""

import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from prodsynth.api.exporting import export_folder
from prodsynth.errors import ProdsynthError
from prodsynth.feeds.overrides import read_overrides
from prodsynth.local.workspace.folder import OVERRIDES_FILE, recover
from prodsynth.local.workspace.last_run import read_last_run
from prodsynth.output.catalog_notes import CatalogNotes
from prodsynth.output.results import replacing
from prodsynth.output.trace import read_trace
from prodsynth.records import Override, RunResult

if TYPE_CHECKING:
    from prodsynth.api.connection import Connection


class Source(Protocol):
    def load(self) -> tuple[RunResult, CatalogNotes]: ...

    def read_verdicts(self) -> list[Override]: ...

    def stamp(self) -> object:
        """Changes when someone else edits the verdicts."""

    def write_verdicts(self, content: bytes) -> None: ...

    def apply(self) -> None: ...

    def export(self, path: Path, format: str) -> int: ...


class Folder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._verdicts = folder / OVERRIDES_FILE

    def load(self) -> tuple[RunResult, CatalogNotes]:
        recover(self._folder)
        return read_trace(self._folder, lazily=True), read_last_run(self._folder).notes

    def read_verdicts(self) -> list[Override]:
        return read_overrides(self._verdicts) if self._verdicts.exists() else []

    def stamp(self) -> object:
        return self._verdicts.exists() and self._verdicts.stat().st_mtime_ns

    def write_verdicts(self, content: bytes) -> None:
        with replacing(self._verdicts) as draft:
            draft.write_bytes(content)

    def apply(self) -> None:
        """In a process of its own, as a run forks and the server has threads."""
        command = [sys.executable, "-m", "prodsynth", "rerun", "--out", str(self._folder)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
        if done.returncode:
            raise ProdsynthError(done.stderr.strip().rpartition("error: ")[2][-1000:])

    def export(self, path: Path, format: str) -> int:
        return export_folder(self._folder, path, format=format)


class Stack:
    def __init__(self, connection: "Connection") -> None:
        self._connection = connection

    def load(self) -> tuple[RunResult, CatalogNotes]:
        result = self._connection.results()
        return result, self._connection.catalog_notes(result.products)

    def read_verdicts(self) -> list[Override]:
        return self._connection.reviewed()

    def stamp(self) -> object:
        return None

    def write_verdicts(self, content: bytes) -> None:
        self._connection.save_reviewed(content)

    def apply(self) -> None:
        if not (training := self._connection.retrain()).published:
            raise ProdsynthError(f"the model with your verdicts was not published: {training.reason}")
        self._connection.status(wait=True)

    def export(self, path: Path, format: str) -> int:
        return self._connection.export(path, format=format)
