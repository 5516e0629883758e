"""What the API's functions take, checked before any work begins."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Literal, NamedTuple

from prodsynth.errors import InputError

StrPath = str | PathLike[str]
Runner = Literal["direct", "moto"]


class InputFiles(NamedTuple):
    catalog: Path
    matches: Path | None
    feeds: list[Path]
    overrides: Path | None


def input_files(
    catalog: StrPath, matches: StrPath | None, feeds: StrPath | Iterable[StrPath], overrides: StrPath | None
) -> InputFiles:
    files = InputFiles(
        existing_file(catalog),
        None if matches is None else existing_file(matches),
        [existing_file(feed) for feed in ([feeds] if isinstance(feeds, str | PathLike) else feeds)],
        None if overrides is None else existing_file(overrides),
    )
    if not files.feeds:
        raise InputError("no feed was given")
    return files


def existing_file(name: StrPath) -> Path:
    path = Path(name)
    if path.is_dir():
        raise InputError(f"{path}: is a folder, not a file")
    if not path.exists():
        raise InputError(f"{path}: no such file")
    return path
