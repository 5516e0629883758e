"""How records are stored: gzipped JSON that carries a format version."""

import gzip
import hashlib
from functools import cache
from typing import Any, TypeVar

import msgspec

from prodsynth.errors import ProdsynthError

FORMAT = 2
PACKED_HARD_BYTES = 32_000  # a row is billed by the kilobyte, and a large record by the time to pack it
T = TypeVar("T")


class _Envelope(msgspec.Struct):
    format: int
    value: msgspec.Raw


_open_envelope = msgspec.json.Decoder(_Envelope).decode


def encode(value: object) -> bytes:
    text = msgspec.json.encode({"format": FORMAT, "value": value})
    return gzip.compress(text, compresslevel=9 if len(text) <= PACKED_HARD_BYTES else 3, mtime=0)


def decode(content: bytes, kind: type[T]) -> T:
    envelope = _open_envelope(gzip.decompress(content))
    require_known_format(envelope.format)
    value: T = _decoder(kind).decode(envelope.value)  # type: ignore[arg-type]
    return value


def require_known_format(version: int) -> None:
    if version > FORMAT:
        raise ProdsynthError(f"stored data has format {version}, and this release reads up to {FORMAT}: upgrade it")


def digest(value: object) -> str:
    return hashlib.blake2b(msgspec.json.encode(value, order="deterministic"), digest_size=12).hexdigest()


@cache
def _decoder(kind: Any) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(kind)
