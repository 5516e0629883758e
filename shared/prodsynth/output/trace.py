"""A run's whole result in one file, so that `explain` needs no second run."""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any, get_origin

import msgspec

from prodsynth.errors import InputError
from prodsynth.records import RunResult

TRACE_FILE = "trace.jsonl.gz"
FORMAT = 2
RECORDS_PER_LINE = 1000


class _Line(msgspec.Struct):
    format: int
    field: str  # of RunResult
    part: msgspec.Raw


def write_trace(result: RunResult, file: IO[bytes]) -> None:
    with gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as packed:
        for field, value in msgspec.structs.asdict(result).items():
            for part in [value] if isinstance(value, dict) else _parts(value):
                packed.write(msgspec.json.encode({"format": FORMAT, "field": field, "part": part}) + b"\n")


def _parts(records: Iterable[object]) -> Iterator[list[object]]:
    remaining = iter(records)
    while part := list(islice(remaining, RECORDS_PER_LINE)):
        yield part


def read_trace(folder: Path) -> RunResult:
    path = folder / TRACE_FILE
    kinds = {field.name: field.type for field in msgspec.structs.fields(RunResult)}
    values: dict[str, Any] = {field: {} if get_origin(kind) is dict else [] for field, kind in kinds.items()}
    try:
        with gzip.open(path) as lines:
            for line in map(msgspec.json.Decoder(_Line).decode, lines):
                if line.format > FORMAT:
                    raise InputError(f"{path}: written by a later release of prodsynth: upgrade this one")
                part = msgspec.json.decode(line.part, type=kinds[line.field])
                if isinstance(part, dict):
                    values[line.field] = part
                else:
                    values[line.field] += part
    except FileNotFoundError as error:
        raise InputError(f"{folder}: no results here; give the folder that `prodsynth run --out` wrote") from error
    except (gzip.BadGzipFile, EOFError, zlib.error, msgspec.DecodeError, KeyError) as error:
        raise InputError(f"{path}: damaged or cut short; run again") from error
    return RunResult(**values)
