"""Rows from an Excel workbook."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import IO, Any

from prodsynth.feeds.columns import Columns
from prodsynth.feeds.formats.content import Allowance, chunks_of
from prodsynth.feeds.formats.headers import HEADER_WITHIN_LINES, Numbered, find_header
from prodsynth.feeds.formats.number_formats import NumberFormats, as_shown, column_number
from prodsynth.feeds.row import Row, Unreadable

# A sheet is held in memory, with room for every cell up to its last row and column.
MAX_WORKBOOK_BYTES = 1 << 30
MAX_SHEET_CELLS = 40_000_000
# A cell that is only styled takes no room.
_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,10})["'](?![^<>]{0,100}/>)""")


def read_xlsx(file: IO[bytes], columns: Columns, allowance: Allowance, any_header: bool = False) -> Iterator[Row]:
    """Every sheet that has the header. Others, such as instructions or lists of choices, are passed over."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    _check_size(file, allowance)
    formats = NumberFormats(zipfile.ZipFile(file))
    file.seek(0)
    try:
        book = CalamineWorkbook.from_filelike(file)
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        openings = {name: list(islice(_rows(book, name, {}), HEADER_WITHIN_LINES)) for name in names}
        for name, (header_row, header) in _headers(openings, columns, any_header).items():
            for number, cells in islice(_rows(book, name, formats.of_sheet(name)), header_row, None):
                if any(str(cell).strip() for cell in cells) and cells != header:
                    yield Row(f"sheet {name}, row {number}", list(zip(header, cells, strict=False)))
    except CalamineError as error:
        raise Unreadable(f"a damaged xlsx file: {error}") from error


def _rows(book: Any, name: str, formats: Mapping[tuple[int, int], str]) -> Iterator[tuple[int, list[Any]]]:
    """A merged cell's value stands in each row that it spans."""
    sheet = book.get_sheet_by_name(name)
    if not sheet.height:
        return
    left = sheet.start[1]
    spans: dict[int, list[tuple[int, int]]] = defaultdict(list)  # by first row: the column and the last row
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        spans[top].append((column - left, bottom))
    carried: dict[int, tuple[object, int]] = {}
    for row, cells in enumerate(sheet.iter_rows()):
        if formats:
            cells = [as_shown(cell, formats.get((row, left + at))) for at, cell in enumerate(cells)]
        for column, (value, bottom) in carried.items():
            cells[column] = value if row <= bottom else cells[column]
        carried |= {
            column: (cells[column], bottom) for column, bottom in spans.get(row, ()) if 0 <= column < len(cells)
        }
        yield row + 1, cells


def _headers(
    openings: Mapping[str, list[tuple[int, list[Any]]]], columns: Columns, any_header: bool
) -> dict[str, Numbered]:
    texts = {name: [(number, list(map(str, cells))) for number, cells in rows] for name, rows in openings.items()}
    headers, refusal = {}, Unreadable("the workbook has no visible sheet")
    for name, rows in reversed(texts.items()):
        try:
            headers[name] = find_header(rows, columns, rows if any_header and len(rows) > 1 else ())
        except Unreadable as error:
            refusal = error
    if not headers:
        raise refusal
    fields = {name: len(columns.found(header)) for name, (_, header) in headers.items()}
    main = max(
        reversed(headers), key=lambda name: (not columns.missing(headers[name][1]), fields[name], len(headers[name][1]))
    )
    return {
        name: header
        for name, header in reversed(headers.items())
        if header[1] == headers[main][1] or (not columns.missing(header[1]) and 2 * fields[name] > fields[main])
    }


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
        whole, _, tail = (tail + chunk).rpartition(b"<")
        tail = b"<" + tail[:200]
        if cells := _CELL.findall(whole):
            letters.update(column for column, _ in cells)
            height = max(height, *(int(row) for _, row in cells))
    return height * max(map(column_number, letters), default=0)
