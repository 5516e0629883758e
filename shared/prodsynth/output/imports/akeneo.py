"""An import file for Akeneo. With that PIM's own export as the catalog, it has the PIM's columns and codes."""

import re
from collections.abc import Sequence
from pathlib import Path

from prodsynth.feeds.dialects.akeneo import UNIT_SUFFIX, UNIT_SYMBOLS, names_of
from prodsynth.feeds.layout import Layout
from prodsynth.output.catalog_notes import CatalogNotes
from prodsynth.output.imports.tables import attributes_in, code_of, codes_of, write_table
from prodsynth.records import Product

_FIXED = ("sku", "family", "enabled", "name")
_RESERVED = ("id", "category", "categories", "label", "groups", "parent", "uuid")
_UNIT_CODES = {symbol: code for code, symbol in UNIT_SYMBOLS.items()}
_MEASURE = re.compile(r"(-?\d+(?:[.,]\d+)?) ?(\S+)")
_CODES = re.compile(r"[a-z0-9_]*[a-z][a-z0-9_]*(,[a-z0-9_]+)*")


def write_akeneo(products: Sequence[Product], path: Path, notes: CatalogNotes) -> None:
    if notes.layout and notes.layout.dialect == "akeneo":
        _write_for_the_pim(products, path, notes, notes.layout)
        return
    codes = codes_of(attributes_in(products), taken=(*_FIXED, *_RESERVED))
    rows = (
        dict(zip(_FIXED, (one.id, code_of(one.category), "1", one.title), strict=True))
        | {codes[name]: value for name, value in one.attributes.items()}
        for one in products
    )
    write_table(path, [*_FIXED, *codes.values()], rows, ";")


def _write_for_the_pim(products: Sequence[Product], path: Path, notes: CatalogNotes, layout: Layout) -> None:
    headings = {name: heading for heading, name in names_of(layout.header).items()}

    def row(product: Product) -> dict[str, str]:
        cells = {
            "sku": product.id,
            "family": product.category,
            "enabled": "1",
            layout.fields.get("title", ""): product.title,
        }
        for name, value in product.attributes.items():
            heading, examples = headings.get(name, ""), notes.examples.get(product.category, {}).get(name, ())
            if heading + UNIT_SUFFIX not in layout.header:
                is_select = bool(examples) and all(map(_CODES.fullmatch, examples)) and not _CODES.fullmatch(value)
                cells[heading] = code_of(value).lower() if is_select else value
            elif found := _MEASURE.fullmatch(value):
                cells[heading] = found[1].replace(",", ".")
                cells[heading + UNIT_SUFFIX] = _UNIT_CODES.get(found[2], found[2])
        return cells

    header = [*["sku"] * ("sku" not in layout.header), *(one for one in layout.header if one != "uuid")]
    write_table(path, header, map(row, products), layout.separator if layout.kind == "delimited" else ";")
