"""What the API's functions take, checked before any work begins."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Literal, NamedTuple

from prodsynth.errors import InputError

StrPath = str | PathLike[str]
Runner = Literal["direct", "moto"]


StrPaths = StrPath | Iterable[StrPath]


class InputFiles(NamedTuple):
    catalog: list[Path]
    matches: list[Path]
    feeds: list[Path]
    overrides: list[Path]


def input_files(catalog: StrPaths, matches: StrPaths | None, feeds: StrPaths, overrides: StrPaths | None) -> InputFiles:
    files = InputFiles(*map(existing_files, (catalog, matches, feeds, overrides)))
    if not files.catalog:
        raise InputError("no catalog was given")
    if not files.feeds:
        raise InputError("no feed was given")
    return files


def existing_files(names: StrPaths | None) -> list[Path]:
    return [existing_file(name) for name in ([names] if isinstance(names, str | PathLike) else names or ())]


def existing_file(name: StrPath) -> Path:
    path = Path(name)
    if path.is_dir():
        raise InputError(f"{path}: is a folder, not a file")
    if not path.exists():
        raise InputError(f"{path}: no such file")
    return path
