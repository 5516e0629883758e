"""A file's bytes and lines, whatever its compression and encoding."""

import codecs
import gzip
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast

MAX_ROW_CHARACTERS = 4_000_000
HEAD_BYTES = 4096


class Unreadable(Exception):
    """The file cannot be read any further. The reader that knows its name makes an InputError of this."""


def open_content(path: Path) -> IO[bytes]:
    with path.open("rb") as file:
        compressed = file.read(2) == b"\x1f\x8b"
    return cast(IO[bytes], gzip.open(path)) if compressed else path.open("rb")


def peek(content: IO[bytes]) -> bytes:
    head = content.read(HEAD_BYTES)
    content.seek(0)
    return head


def read_lines(content: IO[bytes]) -> Iterator[str]:
    """Lines with their endings. Bytes that are not UTF-8 are read as Windows-1252."""
    encoding = _encoding(peek(content))
    errors = "prodsynth-windows-1252" if encoding == "utf-8" else "replace"
    with io.TextIOWrapper(content, encoding, errors, newline="") as text:
        for number, line in enumerate(iter(lambda: text.readline(MAX_ROW_CHARACTERS + 1), ""), 1):
            if len(line) > MAX_ROW_CHARACTERS:
                raise Unreadable(f"line {number}: longer than the limit of {MAX_ROW_CHARACTERS:,} characters")
            # Files that were joined have a byte-order mark on later lines too, and DOS tools end with Ctrl-Z.
            yield line.lstrip("\ufeff").rstrip("\x1a").replace("\0", "")


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\0" in head.partition(b"\n")[0] or even + odd > len(head) / 100:
        raise Unreadable("a binary file, not JSON Lines, CSV or Parquet")
    if _is_other_code_page(head):
        raise Unreadable("the text is neither Unicode nor Windows-1252; save it as UTF-8")
    return "utf-8"


def _is_other_code_page(head: bytes) -> bool:
    """Western text has an accent here and there. Other scripts have whole words of bytes beyond ASCII."""
    runs = [run for run in re.findall(rb"[\x80-\xff]+", head) if not _is_utf_8(run)]
    return 2 * sum(len(run) for run in runs if len(run) >= 4) > sum(map(len, runs))


def _is_utf_8(run: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(run)  # allows for a character that the head cuts in two
    except UnicodeDecodeError:
        return False
    return True


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("prodsynth-windows-1252", _as_windows_1252)
