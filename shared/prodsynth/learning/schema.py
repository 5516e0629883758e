"""The catalog, seen as columns of values."""

from collections import defaultdict
from collections.abc import Iterable

from prodsynth.records import CatalogProduct

Columns = dict[str, list[str]]  # catalog attribute -> its values


def products_by_category(catalog: Iterable[CatalogProduct]) -> dict[str, list[CatalogProduct]]:
    """Categories come sorted, and products by id."""
    found: dict[str, list[CatalogProduct]] = defaultdict(list)
    for product in sorted(catalog, key=lambda product: product.id):
        found[product.category].append(product)
    return dict(sorted(found.items()))


def columns_of(products: Iterable[CatalogProduct]) -> Columns:
    """Attributes come sorted, and values in the order of their products."""
    columns: Columns = defaultdict(list)
    for product in products:
        for attribute, value in product.attributes.items():
            columns[attribute].append(value)
    return dict(sorted(columns.items()))


def columns_by_category(catalog: Iterable[CatalogProduct]) -> dict[str, Columns]:
    return {category: columns_of(products) for category, products in products_by_category(catalog).items()}
