"""Unpack a response's body. Its bytes count for more than its Content-Encoding, which shops get wrong."""

import zlib

from prodsynth.pages.fetching.problems import PageProblem

_GZIP = b"\x1f\x8b"


def unpacked(content: bytes, encoding: str, limit: int) -> bytes:
    """No more than `limit` bytes and one."""
    encoding = encoding.strip().lower()
    for _ in range(2):  # a proxy may pack it again
        if content.startswith(_GZIP):
            content, encoding = _inflated(content, zlib.MAX_WBITS | 16, limit), ""
    if encoding in ("", "identity") or not content or _is_text(content):
        return content
    if encoding == "deflate":
        return _inflated(content, zlib.MAX_WBITS if content[0] & 15 == 8 else -zlib.MAX_WBITS, limit)
    if "gzip" in encoding:
        raise PageProblem("the compressed response is damaged")
    raise PageProblem(f"sent in the encoding {encoding[:20]!r}, which was not asked for")


def _is_text(content: bytes) -> bool:
    return content[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower().startswith((b"<!", b"<h", b"<?", b"user-agent", b"# "))


def _inflated(content: bytes, window: int, limit: int) -> bytes:
    try:
        return zlib.decompressobj(window).decompress(content, limit + 1)
    except zlib.error as error:
        raise PageProblem("the compressed response is damaged") from error
