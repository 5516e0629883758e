"""Rows from an Excel workbook."""

import re
import zipfile
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO

from prodsynth.feeds.columns import Columns
from prodsynth.feeds.formats.content import Allowance, chunks_of
from prodsynth.feeds.formats.delimited import HEADER_WITHIN_LINES, find_header
from prodsynth.feeds.row import Row, Unreadable

# A sheet is held in memory, with room for every cell up to its last row and column.
MAX_WORKBOOK_BYTES = 1 << 30
MAX_SHEET_CELLS = 40_000_000
_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,10})["']""")


def read_xlsx(file: IO[bytes], columns: Columns, allowance: Allowance) -> Iterator[Row]:
    """Every sheet that has the header. Others, such as instructions, are passed over."""
    from python_calamine import CalamineError, CalamineWorkbook

    _check_size(file, allowance)
    file.seek(0)
    refusals = []
    try:
        book = CalamineWorkbook.from_filelike(file)
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            rows = enumerate(sheet.iter_rows() if sheet.height else [], 1)
            opening = list(islice(rows, HEADER_WITHIN_LINES))
            try:
                header_row, header = find_header(((n, list(map(str, cells))) for n, cells in opening), columns)
            except Unreadable as refusal:
                refusals.append(refusal)
                continue
            for number, cells in chain(opening[header_row:], rows):
                if any(str(cell).strip() for cell in cells) and cells != header:
                    yield Row(f"sheet {name}, row {number}", list(zip(header, cells, strict=False)))
    except CalamineError as error:
        raise Unreadable(f"a damaged xlsx file: {error}") from error
    if refusals and len(refusals) == len(book.sheet_names):
        raise refusals[0]


def _check_size(file: IO[bytes], allowance: Allowance) -> None:
    try:
        archive = zipfile.ZipFile(file)
        if "xl/workbook.xml" not in archive.namelist():
            raise Unreadable("a zip inside another archive; pack the file once")
        size = sum(member.file_size for member in archive.infolist())
        allowance.spend(size)
        if size > MAX_WORKBOOK_BYTES:
            raise Unreadable(f"a workbook that unpacks to more than {MAX_WORKBOOK_BYTES >> 20:,} MiB; save it as CSV")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and _cells_spanned(archive.open(name)) > MAX_SHEET_CELLS:
                raise Unreadable(f"a sheet that spans more than {MAX_SHEET_CELLS:,} cells; save it as CSV")
    except RuntimeError as error:  # a password, or an unknown compression
        raise Unreadable(f"a damaged xlsx file: {error}") from error


def _cells_spanned(sheet: IO[bytes]) -> int:
    letters: set[bytes] = set()
    height, tail = 0, b""
    for chunk in chunks_of(sheet):
        if cells := _CELL.findall(tail + chunk):
            letters.update(column for column, _ in cells)
            height = max(height, *(int(row) for _, row in cells))
        tail = chunk[-30:]
    widths = (sum((code & 31) * 26**power for power, code in enumerate(reversed(column))) for column in letters)
    return height * max(widths, default=0)
