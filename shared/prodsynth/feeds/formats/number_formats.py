"""What a workbook says only in a cell's number format: a unit, a percent sign or leading zeros."""

import html
import re
import zipfile
from decimal import Decimal

from prodsynth.feeds.formats.content import chunks_of

_BUILT_IN = {"9": "0%", "10": "0.00%"}
_ATTRIBUTE = re.compile(r"""([\w:]+)=(["'])(.*?)\2""")
_STYLED_CELL = re.compile(rb"""<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,8})"[^<>]*? s="(\d{1,6})"[^<>]*(?<!/)>""")
_TELLING = re.compile(r'0{2,}|[#0,.]+(?:\\? ?%|(?:\\ | )?(?:"[^"]+"|(?:\\.)+))')


class NumberFormats:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        styles = self._text("xl/styles.xml")
        codes = _BUILT_IN | {one.get("numFmtId", ""): one.get("formatCode", "") for one in _tags(styles, "numFmt")}
        cell_styles = styles.partition("cellXfs")[2].partition("cellXfs")[0]
        found = (codes.get(one.get("numFmtId", ""), "").partition(";")[0] for one in _tags(cell_styles, "xf"))
        self._by_style = {style: code for style, code in enumerate(found) if _TELLING.fullmatch(code)}

    def of_sheet(self, name: str) -> dict[tuple[int, int], str]:
        """The telling formats, by row and column from 0. Most workbooks have none, and are not read for this."""
        if not self._by_style or (path := self._path_of(name)) not in self._archive.namelist():
            return {}
        formats, tail = {}, b""
        for chunk in chunks_of(self._archive.open(path)):
            for letters, row, style in _STYLED_CELL.findall(tail + chunk):
                if code := self._by_style.get(int(style)):
                    formats[int(row) - 1, column_number(letters) - 1] = code
            tail = chunk[-200:]
        return formats

    def _path_of(self, name: str) -> str:
        sheets = (one for one in _tags(self._text("xl/workbook.xml"), "sheet") if one.get("name") == name)
        link = next((value for one in sheets for key, value in one.items() if key.endswith(":id")), None)
        links = _tags(self._text("xl/_rels/workbook.xml.rels"), "Relationship")
        target = next((one.get("Target", "") for one in links if one.get("Id") == link), "")
        return target[1:] if target.startswith("/") else f"xl/{target}"

    def _text(self, path: str) -> str:
        return self._archive.read(path).decode(errors="replace") if path in self._archive.namelist() else ""


def _tags(text: str, name: str) -> list[dict[str, str]]:
    found = re.findall(rf"<(?:\w+:)?{name}\s([^<>]*)>", text)
    return [{key: html.unescape(value) for key, _, value in _ATTRIBUTE.findall(tag)} for tag in found]


def column_number(letters: bytes) -> int:
    return sum((code & 31) * 26**power for power, code in enumerate(reversed(letters)))


def as_shown(value: object, code: str | None) -> object:
    if not code or isinstance(value, bool) or not isinstance(value, int | float):
        return value
    number = Decimal(repr(value))
    if code.endswith("%") and not code.endswith("\\%"):
        return f"{(number * 100).normalize():f}%"
    if not code.strip("0"):
        return f"{number.normalize():f}".zfill(len(code))
    unit = code.lstrip("#0,.").replace("\\", "").replace('"', "").strip()
    return value if unit in "€$£" else f"{number.normalize():f} {unit}"
