"""Records kept in a temporary file, so that a run's memory does not grow with its offers' attributes."""

import os
import tempfile
import weakref
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar, overload

import msgspec
from msgspec.structs import replace

from prodsynth.records import RunResult

T = TypeVar("T")

MOST_IN_MEMORY = 100_000  # records

pack = msgspec.msgpack.Encoder().encode


class Spool(Sequence[T]):
    """Each reading decodes the record afresh. Forked workers may read, but not append."""

    def __init__(self, kind: type[T]) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._decode = msgspec.msgpack.Decoder(kind).decode
        self._starts, self._sizes = array("q"), array("q")

    def append(self, packed: bytes) -> None:
        self._starts.append(self._file.seek(0, os.SEEK_END))
        self._sizes.append(len(packed))
        while packed:  # a full disk shortens one write before it fails the next
            packed = packed[self._file.write(packed) :]

    def arrange(self, places: Sequence[int]) -> None:
        """Keep these records only, in this order."""
        self._starts = array("q", map(self._starts.__getitem__, places))
        self._sizes = array("q", map(self._sizes.__getitem__, places))

    def __len__(self) -> int:
        return len(self._starts)

    def __iter__(self) -> Iterator[T]:
        return self._read(self._starts, self._sizes)

    @overload
    def __getitem__(self, place: int) -> T: ...

    @overload
    def __getitem__(self, place: slice) -> list[T]: ...

    def __getitem__(self, place: int | slice) -> T | list[T]:
        if isinstance(place, slice):
            return list(self._read(self._starts[place], self._sizes[place]))
        return self._decode(self._bytes(self._starts[place], self._sizes[place]))

    def _read(self, starts: Iterable[int], sizes: Iterable[int]) -> Iterator[T]:
        return map(self._decode, map(self._bytes, starts, sizes))

    def _bytes(self, start: int, size: int) -> bytes:
        if hasattr(os, "pread"):  # forked workers share the file's position, so they must not seek
            return os.pread(self._file.fileno(), size, start)
        self._file.seek(start)
        return self._file.read(size)


def settled(records: Sequence[T]) -> Sequence[T]:
    """A plain list, if the records are few."""
    return list(records) if isinstance(records, Spool) and len(records) <= MOST_IN_MEMORY else records


def in_memory(result: RunResult) -> RunResult:
    """For the caller, and last: forked workers would each copy the lists."""
    return replace(
        result, products=settled(result.products), reconciled=settled(result.reconciled), offers=settled(result.offers)
    )
