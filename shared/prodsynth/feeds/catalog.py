"""The catalog's rows as products."""

from collections.abc import Sequence
from pathlib import Path

from prodsynth.errors import InputError
from prodsynth.feeds.cells import plain_name
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.dialects.names import OFFER_NAMES
from prodsynth.feeds.dialects.plain_form import dialect_of
from prodsynth.feeds.row import BadRow, Detail, Notify, Row
from prodsynth.feeds.rows import SortedRow, complete
from prodsynth.feeds.tables.asides import ASIDES
from prodsynth.feeds.tables.opening import Table, Unrecognised, open_table
from prodsynth.feeds.tables.tidying import tidied
from prodsynth.records import CatalogProduct

CATALOG_COLUMNS = Columns(
    {"id": ["id", "product id", "sku"], "category": OFFER_NAMES["category"], "title": OFFER_NAMES["title"]},
    required=["id", "category"],
)
_OFFER_COLUMNS = Columns(OFFER_NAMES, [])


def read_catalog(path: Path, *, source: str | None = None, notify: Notify = bool) -> list[CatalogProduct]:
    source = source or str(path)
    table = open_catalog(path, source, notify)
    bookkeeping = dialect_of(table.header).bookkeeping
    products: dict[str, CatalogProduct] = {}
    first_places: dict[str, str] = {}
    for row in table.rows:
        if isinstance(row, BadRow) and row.reason in ASIDES:
            notify(f"{source}: {row.place}: skipped {row.reason}")
            continue
        if bookkeeping and isinstance(row, Row):
            kept = (
                cell for cell in row.cells if type(cell[1]) is Detail or not bookkeeping.fullmatch(plain_name(cell[0]))
            )
            row = Row(row.place, list(kept))
        product = _as_product(tidied(complete(row, source, table.columns)))
        first_place = first_places.setdefault(product.id, row.place)
        if products.setdefault(product.id, product) != product:
            raise InputError(f"{source}: {row.place}: a different product at {first_place} has the id {product.id!r}")
    if not products:
        raise InputError(f"{source}: the catalog is empty")
    return list(products.values())


def open_catalog(path: Path, source: str, notify: Notify = bool) -> Table:
    try:
        table = open_table(path, source, CATALOG_COLUMNS, ["title"], notify)
    except Unrecognised as error:
        _refuse_a_feed(source, error.header)
        raise InputError(f"{error}. Head the column {' and '.join(map(repr, error.fields))}") from error
    _refuse_a_feed(source, table.header)
    return table


def _refuse_a_feed(source: str, header: Sequence[str]) -> None:
    if _OFFER_COLUMNS.found(header) >= {"merchant", "price"}:
        raise InputError(f"{source}: its rows have a merchant and a price, so it is a feed, not a catalog")


def _as_product(row: SortedRow) -> CatalogProduct:
    attributes: dict[str, str] = {}
    for name, value in dict.fromkeys(row.attributes):
        attributes[name] = f"{attributes[name]}, {value}" if name in attributes else value
    return CatalogProduct(row.fields["id"], row.fields["category"], row.fields.get("title", ""), attributes)
