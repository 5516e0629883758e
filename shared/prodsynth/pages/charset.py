"""A page's bytes as text."""

import codecs
import re

_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_DECLARED = re.compile(rb"""<meta[^<>]{0,200}?charset\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
# Browsers read these labels as the wider encoding, and pages rely on it.
_WIDER = {"ascii": "cp1252", "iso8859-1": "cp1252", "gb2312": "gb18030", "euc_kr": "cp949", "shift_jis": "cp932"}
_NOT_FOR_PAGES = frozenset({"idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7", "utf-16", "utf-32"})


def decode_page(content: bytes, charset: str | None) -> str:
    """By byte-order mark, then the HTTP header's charset, the document's, UTF-8 and Windows-1252."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    declared = _DECLARED.search(content, 0, 16384)
    encodings = [name for label in (charset, declared[1].decode() if declared else None) if (name := _codec(label))]
    for encoding in (*encodings, "utf-8"):
        try:
            return content.decode(encoding)
        except UnicodeError:
            continue
    text = content.decode(encodings[0] if encodings else "utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    mostly_right = text.count("\ufffd") * 2 <= beyond_ascii
    return text if mostly_right else content.decode("cp1252", "replace")


def _codec(label: str | None) -> str | None:
    try:
        name = codecs.lookup(label or "").name
        b"text".decode(name, "replace")  # fails for codecs that are not text encodings
    except (LookupError, ValueError):
        return None
    return None if name in _NOT_FOR_PAGES else _WIDER.get(name, name)
