"""New products in the layout of the user's own catalog file, so that they can be pasted below it."""

from collections.abc import Sequence
from pathlib import Path

from msgspec import json

from prodsynth.errors import InputError
from prodsynth.feeds.layout import Layout
from prodsynth.feeds.tables.tidying import without_hard_spaces
from prodsynth.output.catalog_notes import CatalogNotes
from prodsynth.output.imports.akeneo import write_akeneo
from prodsynth.output.imports.shops import write_shopify, write_woocommerce
from prodsynth.output.imports.tables import attributes_in, write_table
from prodsynth.output.imports.workbook import write_sheets
from prodsynth.output.results import write_json_lines
from prodsynth.records import Product

PLATFORMS = {"shopify": write_shopify, "woocommerce": write_woocommerce, "akeneo": write_akeneo}
_FIELDS = ("id", "category", "title")


def write_catalog_rows(products: Sequence[Product], path: Path, notes: CatalogNotes) -> None:
    if (layout := notes.layout) is None:
        raise InputError("an earlier release wrote these results, and did not note the catalog's layout: run again")
    if layout.dialect in PLATFORMS:
        PLATFORMS[layout.dialect](products, path, notes)
        return
    if layout.kind == "other" or layout.dialect:
        layout = Layout("delimited", _FIELDS, dict(zip(_FIELDS, _FIELDS, strict=True)))
    rows = [_row(product, layout) for product in products]
    if layout.kind == "json":
        nested = layout.fields.get("attributes")
        write_json_lines(
            path, (_fields(one, layout) | {nested: one.attributes} for one in products) if nested else rows
        )
        return
    known = {_bare(heading): heading for heading in layout.header}
    header = [
        *layout.header,
        *(name for name in attributes_in(products) if name not in known and "attributes" not in layout.fields),
    ]
    if layout.kind == "xlsx":
        write_sheets(path, {"Products": [header, *([row.get(heading, "") for heading in header] for row in rows)]})
        return
    try:
        write_table(path, header, rows, layout.separator, layout.encoding, layout.line_end)
    except UnicodeEncodeError:  # no letter may be lost, and a spreadsheet opens either
        write_table(path, header, rows, layout.separator, "utf-8-sig", layout.line_end)


def extension_of(layout: Layout | None) -> str:
    return {"json": "jsonl", "xlsx": "xlsx"}.get(layout.kind if layout and not layout.dialect else "", "csv")


def _fields(product: Product, layout: Layout) -> dict[str, str]:
    return {layout.fields[field]: getattr(product, field) for field in _FIELDS if field in layout.fields}


def _row(product: Product, layout: Layout) -> dict[str, str]:
    if column := layout.fields.get("attributes"):
        return _fields(product, layout) | {column: json.encode(product.attributes).decode()}
    headings = {_bare(heading): heading for heading in layout.header}
    return _fields(product, layout) | {headings.get(name, name): value for name, value in product.attributes.items()}


def _bare(heading: str) -> str:
    return without_hard_spaces(heading).strip()
