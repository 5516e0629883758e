"""Workbooks. Every cell is text, so that no code loses its zeros and nothing runs as a formula."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from prodsynth.errors import ProdsynthError
from prodsynth.output.imports.tables import attributes_in
from prodsynth.output.results import replacing
from prodsynth.records import Product

MAX_ROWS = 1 << 20
MAX_NAME_CHARACTERS = 27  # of Excel's 31, with room for a number


def write_by_category(products: Sequence[Product], path: Path) -> None:
    by_category: dict[str, list[Product]] = defaultdict(list)
    for product in products:
        by_category[product.category].append(product)
    write_sheets(path, {category: _rows(own) for category, own in sorted(by_category.items())})


def _rows(products: Sequence[Product]) -> Iterable[Sequence[str]]:
    names = attributes_in(products)
    yield "id", "category", "title", "ready", "doubts", *names
    for one in products:
        doubts = " ".join(doubt.detail for doubt in one.doubts)
        yield (
            one.id,
            one.category,
            one.title,
            "yes" if one.ready else "no",
            doubts,
            *(one.attributes.get(name, "") for name in names),
        )


def write_sheets(path: Path, sheets: Mapping[str, Iterable[Sequence[str]]]) -> None:
    from xlsxwriter import Workbook

    with replacing(path) as draft, draft.open("wb") as file, Workbook(file) as book:
        text, bold = book.add_format({"num_format": "@"}), book.add_format({"bold": True})
        used = {"history"}  # a name that Excel keeps for itself
        for number, (name, rows) in enumerate(sheets.items(), 1):
            name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name)[:MAX_NAME_CHARACTERS].strip(" '") or "Products"
            sheet = book.add_worksheet(f"{name} {number}"[:31] if name.lower() in used else name)
            used.add(sheet.name.lower())
            sheet.freeze_panes(1, 0)
            for row, cells in enumerate(rows):
                if row == MAX_ROWS:
                    raise ProdsynthError(f"{path}: a sheet holds {MAX_ROWS:,} rows, and {name!r} has more; export CSV")
                for column, cell in enumerate(cells):
                    if cell:
                        sheet.write_string(row, column, cell, text if row else bold)
            sheet.autofit(400)
