"""What a workspace's last run was given, so that it can be repeated, reviewed and exported."""

from pathlib import Path

import msgspec

from prodsynth.errors import InputError
from prodsynth.output.catalog_notes import CatalogNotes
from prodsynth.records import Record
from prodsynth.settings import Settings

FORMAT = 2
LAST_RUN_FILE = "run.json"


class LastRun(Record, frozen=True):
    format: int
    catalog: list[str] = []  # absolute paths
    matches: list[str] = []
    feeds: list[str] = []
    overrides: list[str] = []  # besides the workspace's own
    settings: Settings | None = None
    notes: CatalogNotes = CatalogNotes()


def read_last_run(folder: Path) -> LastRun:
    """A folder of format 1 has results, but no record of its inputs."""
    if not (folder / "products.jsonl").exists():
        raise InputError(f"{folder}: no results here; give the folder that `prodsynth run --out` wrote")
    if not (path := folder / LAST_RUN_FILE).exists():
        return LastRun(1)
    try:
        found = msgspec.json.decode(path.read_bytes(), type=LastRun)
    except msgspec.DecodeError as error:
        raise InputError(f"{path}: damaged ({error}); run again") from error
    if found.format > FORMAT:
        raise InputError(f"{path}: written by a later release of prodsynth: upgrade this one")
    return found
