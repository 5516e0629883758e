"""Import files for Shopify and WooCommerce. Products arrive as drafts, as they have no price yet."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from prodsynth.output.catalog_notes import CatalogNotes
from prodsynth.output.imports.tables import attributes_in, brand_and_gtin, code_of, codes_of, write_table
from prodsynth.records import Product
from prodsynth.synthesis.identity.ids import NEW_PREFIX

_SHOPIFY = ("Handle", "Title", "Body (HTML)", "Vendor", "Type", "Status", "Variant SKU", "Variant Barcode")
_WOO_GTIN = "GTIN, UPC, EAN, or ISBN"
_WOO = ("Type", "SKU", _WOO_GTIN, "Name", "Published", "Regular price", "Categories", "Parent")
_WOO_ATTRIBUTE = ("name", "value(s)", "visible", "global")


def write_shopify(products: Sequence[Product], path: Path, notes: CatalogNotes) -> None:
    """Values go into metafields, and into the description too, as a shop may not have defined those."""
    codes = codes_of(attributes_in(products))
    columns = {name: f"{name} (product.metafields.custom.{code})" for name, code in codes.items()}

    def row(product: Product) -> dict[str, str]:
        brand, gtin = brand_and_gtin(product, notes)
        items = "".join(f"<li>{escape(name)}: {escape(value)}</li>" for name, value in product.attributes.items())
        # Without the title, so that the handle stays when the title is edited.
        handle = code_of(f"{product.category} {product.id.removeprefix(NEW_PREFIX)}", "-").lower()
        fixed = handle, product.title, items and f"<ul>{items}</ul>", brand, product.category, "draft", product.id, gtin
        return dict(zip(_SHOPIFY, fixed, strict=True)) | {
            columns[name]: one for name, one in product.attributes.items()
        }

    write_table(path, [*_SHOPIFY, *columns.values()], map(row, products))


def write_woocommerce(products: Sequence[Product], path: Path, notes: CatalogNotes) -> None:
    """Attributes are local ones, which need no slug."""

    def row(product: Product) -> dict[str, str]:
        _, gtin = brand_and_gtin(product, notes)
        fixed = "simple", product.id, gtin, _text(product.title), "-1", "", _item(product.category), ""
        cells = dict(zip(_WOO, fixed, strict=True))
        for number, (name, value) in enumerate(product.attributes.items(), 1):
            cells |= zip(_group(number), (_text(name), _item(value), "1", "0"), strict=True)
        return cells

    most = max((len(product.attributes) for product in products), default=0)
    write_table(path, [*_WOO, *(name for number in range(1, most + 1) for name in _group(number))], map(row, products))


def _group(number: int) -> list[str]:
    return [f"Attribute {number} {part}" for part in _WOO_ATTRIBUTE]


def _text(text: str) -> str:
    """WordPress shows these cells as HTML."""
    return text.replace("<", "&lt;")


def _item(text: str) -> str:
    return _text(text).replace(",", "\\,")
