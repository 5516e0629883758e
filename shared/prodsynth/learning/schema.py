"""The catalog, seen as columns of values."""

from collections.abc import Iterable

from prodsynth.records import CatalogProduct

Columns = dict[str, list[str]]  # catalog attribute -> its values


def columns_by_category(catalog: Iterable[CatalogProduct]) -> dict[str, Columns]:
    """Categories and attributes come sorted, and values in the order of their products' ids."""
    found: dict[str, Columns] = {}
    for product in sorted(catalog, key=lambda product: product.id):
        columns = found.setdefault(product.category, {})
        for attribute, value in product.attributes.items():
            columns.setdefault(attribute, []).append(value)
    return {category: dict(sorted(found[category].items())) for category in sorted(found)}
