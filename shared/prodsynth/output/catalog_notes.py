"""What the review page and the exports need to know of the catalog, so that neither reads it again."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from prodsynth.feeds.inputs import read_catalogs
from prodsynth.feeds.layout import Layout, read_layout
from prodsynth.records import CatalogProduct, Identifiers, Product, Record

EXAMPLES = 3


class CatalogNotes(Record, frozen=True):
    layout: Layout | None = None  # of its first file
    examples: dict[str, dict[str, tuple[str, ...]]] = {}  # by category and attribute: the commonest values
    identifiers: dict[str, Identifiers] = {}  # by category
    resembled: dict[str, CatalogProduct] = {}  # those that doubts name


def notes_on(
    paths: Sequence[Path], products: Iterable[Product], identifiers: Mapping[str, Identifiers]
) -> CatalogNotes:
    catalog = read_catalogs(paths)
    named = {doubt.product_id for product in products for doubt in product.doubts}
    values: dict[str, dict[str, Counter[str]]] = defaultdict(dict)
    for product in catalog:
        columns = values[product.category]
        for name, value in product.attributes.items():
            columns.setdefault(name, Counter())[value] += 1
    examples = {
        category: {name: tuple(value for value, _ in own.most_common(EXAMPLES)) for name, own in columns.items()}
        for category, columns in sorted(values.items())
    }
    resembled = {product.id: product for product in catalog if product.id in named}
    return CatalogNotes(read_layout(paths[0]), examples, dict(identifiers), resembled)
