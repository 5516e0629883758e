"""Products as files for other systems. The writers here stream, so the products need not fit in memory."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import msgspec

from prodsynth.errors import InputError
from prodsynth.output.catalog_notes import CatalogNotes
from prodsynth.output.imports.catalog_rows import PLATFORMS, write_catalog_rows
from prodsynth.output.imports.workbook import write_by_category
from prodsynth.output.results import replacing, write_csv, write_json_lines
from prodsynth.records import Identifiers, Listing, Product
from prodsynth.synthesis.identity.keys import GTIN_PREFIX, KeyAttributes, gtin_keys

IMPORT_FORMATS = ("catalog", *PLATFORMS)  # these hold ready products only
FORMATS = ("jsonl", "csv", "parquet", "jsonld", "xlsx", *IMPORT_FORMATS)
CSV_COLUMNS = ("id", "category", "title", "offer_count")
ATTRIBUTE_PREFIX = "attribute:"
PRODUCTS_PER_ROW_GROUP = 2000

_MARKUP = re.compile(rb"[<>&]")


def format_of(path: Path, given: str | None) -> str:
    name = (given or path.suffix.removeprefix(".")).lower()
    if name not in FORMATS:
        cause = f"unknown format {given!r}" if given else f"{path}: its extension names no format"
        raise InputError(f"{cause}; choose from {', '.join(FORMATS)}")
    if path.is_dir():
        raise InputError(f"{path}: is a folder, not a file")
    return name


def export_products(
    products: Iterable[Product],
    path: Path,
    format: str,
    identifiers: Mapping[str, KeyAttributes | Identifiers],
    notes: CatalogNotes | None = None,
) -> int:
    """`identifiers` tells, by category, which attributes are the brand, the part number and the GTIN."""
    if format in IMPORT_FORMATS or format == "xlsx":
        chosen = [product for product in products if product.ready or format == "xlsx"]
        if format == "xlsx":
            write_by_category(chosen, path)
        else:
            PLATFORMS.get(format, write_catalog_rows)(chosen, path, notes or CatalogNotes())
        return len(chosen)
    count = 0

    def counted() -> Iterator[Product]:
        nonlocal count
        for product in products:
            count += 1
            yield product

    if format == "jsonld":
        _write_json_ld(path, counted(), identifiers)
    else:
        {"jsonl": write_json_lines, "csv": _write_csv, "parquet": _write_parquet}[format](path, counted())
    return count


def _write_csv(path: Path, products: Iterable[Product]) -> None:
    """A column for each attribute. They are known only at the end, so the rows wait in a temporary file."""
    seen: set[str] = set()
    with tempfile.TemporaryFile() as spool:
        for product in products:
            seen.update(product.attributes)
            fixed = product.id, product.category, product.title, str(len(product.offers))
            spool.write(msgspec.json.encode((fixed, product.attributes)) + b"\n")
        spool.seek(0)
        names = sorted(seen)
        rows = (
            [*cells, *(values.get(name, "") for name in names)] for cells, values in map(msgspec.json.decode, spool)
        )
        write_csv(path, [*CSV_COLUMNS, *map(_column_name, names)], rows)


def _column_name(attribute: str) -> str:
    taken = attribute.lower() in CSV_COLUMNS or attribute.startswith(ATTRIBUTE_PREFIX)
    return ATTRIBUTE_PREFIX + attribute if taken else attribute


def _write_parquet(path: Path, products: Iterable[Product]) -> None:
    import pyarrow as pa
    from pyarrow import parquet

    text = pa.string()
    listing = pa.struct([(name, text) for name in Listing.__struct_fields__])
    schema = pa.schema(
        {
            "id": text,
            "category": text,
            "title": text,
            "ready": pa.bool_(),
            "attributes": pa.map_(text, text),
            "confidence": pa.map_(text, pa.float64()),
            "offers": pa.list_(listing),
        }
    )
    rows = (
        msgspec.to_builtins(product)
        | {"confidence": {name: support.confidence for name, support in product.evidence.items()}}
        for product in products
    )
    with replacing(path) as draft, draft.open("wb") as file, parquet.ParquetWriter(file, schema) as writer:
        while batch := list(islice(rows, PRODUCTS_PER_ROW_GROUP)):
            writer.write_table(pa.Table.from_pylist(batch, schema))


def _write_json_ld(
    path: Path, products: Iterable[Product], identifiers: Mapping[str, KeyAttributes | Identifiers]
) -> None:
    with replacing(path) as draft, draft.open("wb") as file:
        file.write(b'{"@context":"https://schema.org","@graph":[')
        for index, product in enumerate(products):
            node = msgspec.json.encode(_schema_product(product, identifiers.get(product.category, KeyAttributes())))
            # JSON-LD is pasted into script elements, which a merchant's text must not be able to close.
            file.write((b",\n" if index else b"\n") + _MARKUP.sub(lambda found: b"\\u%04x" % ord(found[0]), node))
        file.write(b"\n]}\n")


def _schema_product(product: Product, identifiers: KeyAttributes | Identifiers) -> dict[str, Any]:
    values = product.attributes
    brand = values.get(identifiers.brand or "")
    gtins = (key.removeprefix(GTIN_PREFIX) for name in identifiers.gtins for key in gtin_keys(values.get(name, "")))
    return _node(
        "Product",
        productID=product.id,
        name=product.title,
        category=product.category,
        brand=brand and _node("Brand", name=brand),
        mpn=next((values[name] for name in identifiers.codes if name in values), None),
        gtin14=next(gtins, None),
        image=next(filter(None, (_web_address(offer.image) for offer in product.offers)), None),
        additionalProperty=[_node("PropertyValue", name=name, value=value) for name, value in values.items()],
        offers=[_schema_offer(offer) for offer in product.offers],
    )


def _schema_offer(offer: Listing) -> dict[str, Any]:
    return _node(
        "Offer",
        sku=offer.id,
        name=offer.title,
        url=_web_address(offer.url),
        price=offer.price,
        priceCurrency=offer.currency,
        seller=_node("Organization", name=offer.merchant),
    )


def _node(kind: str, **properties: object) -> dict[str, Any]:
    return {"@type": kind} | {name: value for name, value in properties.items() if value}


def _web_address(url: str | None) -> str | None:
    return url if url and url.lower().startswith(("http://", "https://")) else None
