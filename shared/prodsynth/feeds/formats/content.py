"""A file's bytes, whatever its compression."""

import lzma
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import IO

from prodsynth.feeds.row import CutShort, Unreadable

CHUNK_BYTES = 1 << 18
MAX_UNPACKED_BYTES = 20 << 30
MAX_PACKING_RATIO = 500
ALWAYS_UNPACKED_BYTES = 64 << 20
MAX_ZIP_MEMBERS = 1000
GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, UnicodeDecodeError)
_NOT_DATA = re.compile(
    r"(^|/)(__MACOSX/|\.[^./]|read_?me|licen[cs]e|thumbs\.db)|(/|\.(jpe?g|png|gif|webp|pdf|md|html?|xsd|dtd))$", re.I
)
_ZIP_HEADER = struct.Struct("<8xH8xI4xHH")  # method, packed size, lengths of the name and the extra field


class Allowance:
    """How much more one file may unpack to."""

    def __init__(self, size: int) -> None:
        self._limit = self._left = min(MAX_UNPACKED_BYTES, max(ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO * size))

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            raise Unreadable(f"unpacks to more than the limit of {self._limit >> 20:,} MiB for a file of its size")

    def meter(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self.spend(len(chunk))
            yield chunk


def read_parts(path: Path) -> Iterator[tuple[str, Iterator[bytes]]]:
    """The file's content, or that of each data file in a zip. Parts have names where there are several."""
    allowance = Allowance(path.stat().st_size)
    with path.open("rb") as file:
        if not file.peek(4).startswith(ZIP):
            yield "", allowance.meter(_without_gzip(chunks_of(file)))
        elif not zipfile.is_zipfile(file):
            yield "", allowance.meter(_first_member_of_cut_zip(file))
        else:
            yield from _zip_parts(file, allowance)


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(CHUNK_BYTES), b"")


def peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The opening bytes, and all the chunks again. A cut is raised only when the reader gets there."""
    head = b""
    try:
        while len(head) < CHUNK_BYTES and (chunk := next(chunks, None)) is not None:
            head += chunk
    except CutShort:
        return head, _then_cut(head)
    return head, chain([head], chunks)


def _then_cut(head: bytes) -> Iterator[bytes]:
    yield head
    raise CutShort


def _zip_parts(file: IO[bytes], allowance: Allowance) -> Iterator[tuple[str, Iterator[bytes]]]:
    try:
        archive = zipfile.ZipFile(file)
        if "xl/workbook.xml" in archive.namelist():
            file.seek(0)
            yield "", chunks_of(file)
            return
        members = [member for member in archive.infolist() if not _NOT_DATA.search(member.filename)]
        if not 0 < len(members) <= MAX_ZIP_MEMBERS:
            raise Unreadable(f"a zip with {len(members):,} data files; it must have 1 to {MAX_ZIP_MEMBERS:,}")
        if any(member.flag_bits & 1 for member in members):
            raise Unreadable("a zip with a password; pack it without one")
        for member in sorted(members, key=lambda member: member.filename):
            with archive.open(member) as content:
                yield member.filename if len(members) > 1 else "", allowance.meter(_without_gzip(chunks_of(content)))
    except NotImplementedError as error:
        raise Unreadable(f"a zip that cannot be unpacked: {error}") from error


def _first_member_of_cut_zip(file: IO[bytes]) -> Iterator[bytes]:
    """The directory at the zip's end is gone, but each member has a header of its own."""
    file.seek(0)
    method, size, name_length, extra_length = _ZIP_HEADER.unpack(file.read(_ZIP_HEADER.size))
    if file.read(name_length + extra_length).startswith((b"[Content_Types]", b"_rels/", b"docProps/", b"xl/")):
        raise Unreadable("an xlsx file that is cut short")
    if method == zipfile.ZIP_DEFLATED:
        yield from _inflate(chunks_of(file), -zlib.MAX_WBITS)
    elif method == zipfile.ZIP_STORED:
        while chunk := file.read(min(size, CHUNK_BYTES)):
            size -= len(chunk)
            yield chunk
    raise CutShort


def _without_gzip(chunks: Iterator[bytes]) -> Iterator[bytes]:
    for _ in range(2):  # web servers often compress a .gz file again
        head, chunks = peek(chunks)
        if head.startswith(GZIP):
            chunks = _inflate(chunks, 16 + zlib.MAX_WBITS)
    return chunks


def _inflate(chunks: Iterator[bytes], window: int) -> Iterator[bytes]:
    """Unlike the gzip module, this hands over everything before a cut."""
    inflater = zlib.decompressobj(window)
    for packed in chunks:
        while packed:
            if inflater.eof:
                if window < 0 or not packed.startswith(GZIP[: len(packed)]):
                    return
                inflater = zlib.decompressobj(window)  # gzip files may be joined
            yield inflater.decompress(packed, CHUNK_BYTES)
            packed = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
    yield inflater.flush()
    if not inflater.eof:
        raise CutShort
