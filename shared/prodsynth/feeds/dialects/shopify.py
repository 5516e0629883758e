"""Shopify's product export, with its old or its current headings, and its products.json."""

import re
from typing import Any

from prodsynth.feeds.cells import field_text, given_texts
from prodsynth.feeds.columns import plain_name
from prodsynth.feeds.row import BadRow, Detail, Row, Rows

# Columns that describe the listing, not the product.
BOOKKEEPING = re.compile(
    r"(url)?handle|bodyhtml|description|tags|published.*|status|sku|price.*|compareat.*|cost.*|(product)?image.*|seo.*"
    r"|gift.*|variant(?!barcode).*|inventory.*|tax.*|charge.*|continue.*|requires.*|fulfillment.*|included.*|unitprice.*"
    r"|weightunit.*|productcategory|googleshopping(?!mpn|manufacturer).*"
)
_SHARED = {"title", "bodyhtml", "description", "vendor", "type", "productcategory", "tags", "imagesrc"}
_OWN = {"option1value", "variantsku", "variantprice", "sku", "price"}
_METAFIELD = re.compile(r"\s*\(product\.metafields\.[\w.-]+\)$")


def from_csv(rows: Rows) -> Rows:
    """Only a product's first row has its title and option names. A row with just a further image is no offer."""
    products: dict[str, dict[str, object]] = {}
    for row in rows:
        if isinstance(row, BadRow):
            yield row
            continue
        given = given_texts(row)
        handle = given.get("handle") or given.get("urlhandle", "")
        if "title" in given:
            products[handle] = {name: value for name, value in row.cells if _is_shared_by_variants(name)}
        elif not _OWN & given.keys():
            continue
        shared = products.get(handle, {})
        options = [given[name] for name in ("option1value", "option2value", "option3value") if name in given]
        own_id = "/".join([handle, *(option for option in options if option != "Default Title")])
        cells = [(name, shared.get(name) if value in ("", None) else value) for name, value in row.cells]
        cells = [(_heading(name), Detail(value) if _METAFIELD.search(name) else value) for name, value in cells]
        yield Row(row.place, [("id", given.get("variantsku") or given.get("sku") or own_id), *cells])


def _heading(name: str) -> str:
    return "product type" if plain_name(name) == "type" else _METAFIELD.sub("", name)


def _is_shared_by_variants(name: str) -> bool:
    return plain_name(name) in _SHARED or bool(re.search(r"option\d name|product\.metafields", name, re.I))


def from_json(rows: Rows) -> Rows:
    for row in rows:
        product: dict[str, Any] = dict(row.cells)
        variants, options = product.pop("variants", None), product.pop("options", None)
        if isinstance(row, BadRow) or not isinstance(variants, list) or not variants:
            yield row
            continue
        names = list(map(field_text, options)) if isinstance(options, list) else []
        for variant in variants:
            own = dict(variant) if isinstance(variant, dict) else {}
            own.pop("title", None)
            chosen = [(name, own.pop(f"option{number}", None)) for number, name in enumerate(names, 1)]
            details = [(name, Detail(value)) for name, value in chosen if value != "Default Title"]
            yield Row(row.place, [*(product | own).items(), *details])
