"""A page's bytes as UTF-8, which is what the parser reads."""

import codecs
import re

_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_DECLARED = re.compile(rb"""<meta[^<>]{0,200}?charset\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
# Browsers read these labels as the wider encoding, and pages rely on it.
_WIDER = {"ascii": "cp1252", "iso8859-1": "cp1252", "gb2312": "gb18030", "euc_kr": "cp949", "shift_jis": "cp932"}
_NOT_FOR_PAGES = frozenset({"idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7", "utf-16", "utf-32"})
_GUESSES = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "euc_jp", "gb18030", "big5", "cp949"]
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")

# UTF-8 that was read as Windows-1252 or Latin-1 and then saved again.
_BYTE_OF = {ord(char): byte for byte in range(0x80, 0xA0) for char in bytes([byte]).decode("cp1252", "ignore")}
_TAIL = f"[\x80-\xbf{''.join(map(chr, _BYTE_OF))}]"
_SUSPECT = re.compile(f"[Â-ð]{_TAIL}")
_MISREAD = re.compile(f"(?:[Â-ß]{_TAIL}|[à-ï]{_TAIL}{{2}}|ð{_TAIL}{{3}})+")


def as_utf8(content: bytes, charset: str | None) -> bytes:
    """By byte-order mark, then the HTTP header's charset, the document's and a guess: the first that fits."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace").encode()
    if (charset or "").lower().startswith("utf-16") and b"\0" in content[:100]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", "replace").encode()
    declared = _DECLARED.search(content, 0, 16384)
    encodings = [name for label in (charset, declared[1].decode() if declared else None) if (name := _codec(label))]
    for encoding in (*encodings, "utf-8"):
        try:
            if encoding != "utf-8":
                return content.decode(encoding).encode()
            _check_utf8(content)
            return content
        except UnicodeError:
            continue
    text = content.decode(encodings[0] if encodings else "utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    mostly_right = text.count("\ufffd") * 2 <= beyond_ascii
    return (text if mostly_right else content.decode(_guess(content), "replace")).encode(errors="replace")


def _check_utf8(content: bytes) -> None:
    """In pieces, since most are ASCII and one wide character slows the decoding of all that follows it."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    for start in range(0, len(content), 16384):
        decoder.decode(content[start : start + 16384])


def _guess(content: bytes) -> str:
    """Lone accented letters mean a Western page; whole words beyond ASCII are left to a detector."""
    runs = _BEYOND_ASCII.findall(content, 0, 1_000_000)
    if sum(map(len, runs)) <= 2 * len(runs):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    sample = b" ".join(part for part in re.split(rb"[<>]", content[:1_000_000]) if not part.isascii())
    best = from_bytes(sample, cp_isolation=_GUESSES).best()
    return best.encoding if best else "cp1252"


def repair_mojibake(text: str) -> str:
    """Turn "cd/mÂ²" back into "cd/m²", also if it was misread twice."""
    for _ in range(2):
        if not _SUSPECT.search(text):
            break
        text = _MISREAD.sub(_reread, text)
    return text


def _reread(match: re.Match[str]) -> str:
    run = match[0]
    # One accented letter before a quote or a sign is usually what the author wrote, as in „groß“.
    if len(run) <= 3 and run[0] not in "ÂÃâ" and not (run[0] in "ÄÅÎ" and match.string[match.end() :][:1].islower()):
        return run
    try:
        return run.translate(_BYTE_OF).encode("latin-1").decode()
    except UnicodeError:
        return run


def _codec(label: str | None) -> str | None:
    try:
        name = codecs.lookup(label or "").name
        b"text".decode(name, "replace")  # fails for codecs that are not text encodings
    except (LookupError, ValueError):
        return None
    return None if name in _NOT_FOR_PAGES else _WIDER.get(name, name)
