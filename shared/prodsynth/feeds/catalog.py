"""The catalog's rows as products."""

from pathlib import Path

from prodsynth.errors import InputError
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.dialects.names import OFFER_NAMES
from prodsynth.feeds.rows import SortedRow, read_complete_rows
from prodsynth.records import CatalogProduct

CATALOG_COLUMNS = Columns(
    {"id": ["id", "product id", "sku"], "category": OFFER_NAMES["category"], "title": OFFER_NAMES["title"]},
    required=["id", "category"],
)


def read_catalog(path: Path, *, source: str | None = None) -> list[CatalogProduct]:
    source = source or str(path)
    products: dict[str, CatalogProduct] = {}
    first_places: dict[str, str] = {}
    for row in read_complete_rows(path, source, CATALOG_COLUMNS):
        product = _as_product(row)
        first_place = first_places.setdefault(product.id, row.place)
        if products.setdefault(product.id, product) != product:
            raise InputError(f"{source}: {row.place}: a different product at {first_place} has the id {product.id!r}")
    if not products:
        raise InputError(f"{source}: the catalog is empty")
    return list(products.values())


def _as_product(row: SortedRow) -> CatalogProduct:
    attributes: dict[str, str] = {}
    for name, value in dict.fromkeys(row.attributes):
        attributes[name] = f"{attributes[name]}, {value}" if name in attributes else value
    return CatalogProduct(row.fields["id"], row.fields["category"], row.fields.get("title", ""), attributes)
