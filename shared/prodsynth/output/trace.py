"""A run's whole result in one file, so that `explain` needs no second run."""

import gzip
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import IO, Any, get_origin

import msgspec

from prodsynth.errors import InputError
from prodsynth.records import Offer, ReconciledOffer, RunResult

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


class _Undecoded(Sequence[Any]):
    """Records that are decoded at each reading."""

    def __init__(self, raw: list[msgspec.Raw], kind: type) -> None:
        self._raw, self._decode = raw, msgspec.json.Decoder[Any](kind).decode

    def __len__(self) -> int:
        return len(self._raw)

    def __getitem__(self, place: int | slice) -> Any:
        return list(map(self._decode, self._raw[place])) if isinstance(place, slice) else self._decode(self._raw[place])


def read_trace(folder: Path, *, lazily: bool = False) -> RunResult:
    """`lazily` is for a reader of few offers, which then take a fraction of the time and memory."""
    undecoded = {"offers": Offer, "reconciled": ReconciledOffer} if lazily else {}
    path = folder / TRACE_FILE
    kinds = {field.name: field.type for field in msgspec.structs.fields(RunResult)}
    kinds |= dict.fromkeys(undecoded, list[msgspec.Raw])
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
    values.update({field: _Undecoded(values[field], kind) for field, kind in undecoded.items()})
    return RunResult(**values)
