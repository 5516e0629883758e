"""Bytes as text, whatever their encoding: in chunks, in lines, or through a sliding window."""

import codecs
import io
import re
from collections.abc import Iterator

from prodsynth.feeds.formats.code_pages import guess_code_page
from prodsynth.feeds.row import MAX_ROW_CHARACTERS, TOO_LONG, CutShort, Unreadable

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w-]+)""")
_CODE_PAGES = re.compile(r"cp\d+|iso8859-\d+|koi8-.|gb.+|big5|shift_jis|euc_..|mac-.+")


def decode(head: bytes, chunks: Iterator[bytes]) -> Iterator[str]:
    encoding, errors = encoding_of(head)
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    for chunk in chunks:
        # Files that were joined have a byte-order mark further on too, and DOS tools end with Ctrl-Z.
        yield decoder.decode(chunk).replace("\ufeff", "").replace("\0", "").replace("\x1a", "")
    yield decoder.decode(b"", final=True)


def split_lines(chunks: Iterator[str]) -> Iterator[str]:
    """Lines with their endings."""
    rest, count = "", 0
    try:
        for chunk in chunks:
            lines = io.StringIO(rest + chunk, newline="").readlines()
            if lines and len(lines[0]) > MAX_ROW_CHARACTERS:  # only the first can span chunks
                raise Unreadable(f"line {count + 1}: {TOO_LONG}")
            rest = lines.pop() if lines and not lines[-1].endswith("\n") else ""
            count += len(lines)
            yield from lines
    except CutShort:
        if rest.endswith("\r"):
            yield rest
        raise
    if rest:
        yield rest


def look_ahead(lines: Iterator[str], count: int) -> tuple[list[str], Iterator[str]]:
    """The first lines and the rest. A cut among the first is raised only when the reader gets there."""
    opening: list[str] = []
    try:
        while len(opening) < count and (line := next(lines, None)) is not None:
            opening.append(line)
    except CutShort:
        if not opening:
            raise
        return opening, iter(_raise_cut, "")
    return opening, lines


def _raise_cut() -> str:
    raise CutShort


class Window:
    """The part of a document that a reader still needs."""

    def __init__(self, chunks: Iterator[str]) -> None:
        self.text = ""
        self.cut = False
        self._chunks = chunks
        self._line, self._counted = 1, 0

    def grow(self, characters: int = 1) -> bool:
        """False at the document's end."""
        added: list[str] = []
        try:
            while characters > 0 and (chunk := next(self._chunks, None)) is not None:
                added.append(chunk)
                characters -= len(chunk)
        except CutShort:
            self.cut = True
        self.text += "".join(added)
        return any(added)

    def place(self, position: int) -> str:
        """Positions must not go back from one call to the next."""
        self._line += self.text.count("\n", self._counted, position)
        self._counted = position
        return f"line {self._line}"

    def release(self, position: int) -> int:
        """Forget the text before a position if there is much of it, and return where that position is now."""
        if position < 1 << 18 or 2 * position < len(self.text):
            return position
        self.place(position)
        self.text, self._counted = self.text[position:], 0
        return 0


def encoding_of(head: bytes) -> tuple[str, str]:
    """A codec and its error handler. The bytes count for more than what the file declares."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32", "replace"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16", "replace"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le", "replace"
    if b"\0" in head[:200].partition(b"\n")[0] or even + odd > max(1, len(head) / 100):
        raise Unreadable("a binary file in no known format")
    runs = re.findall(rb"[\x80-\xff]+", head)
    foreign = [run for run in runs if not _is_utf_8(run)]
    mostly_foreign = 2 * len(foreign) > len(runs)
    if declared := _declared_code_page(head):
        return (declared, "replace") if mostly_foreign else _utf_8_or(declared)
    if mostly_foreign and (code_page := guess_code_page(head)) != "cp1252":
        return code_page, "replace"
    return _utf_8_or("cp1252")


def _declared_code_page(head: bytes) -> str | None:
    try:
        name = codecs.lookup(found[1].decode()).name if (found := _DECLARED.match(head)) else ""
    except LookupError:
        return None
    return name if _CODE_PAGES.fullmatch(name) and name != "iso8859-1" else None


def _is_utf_8(run: bytes) -> bool:
    try:
        run.decode()
    except UnicodeDecodeError:
        return False
    return True


def _utf_8_or(code_page: str) -> tuple[str, str]:
    def fall_back(error: UnicodeError) -> tuple[str, int]:
        if not isinstance(error, UnicodeDecodeError):
            raise error
        return error.object[error.start : error.end].decode(code_page, "replace"), error.end

    codecs.register_error(f"prodsynth-{code_page}", fall_back)
    return "utf-8", f"prodsynth-{code_page}"
