"""What a page declares about its main product in JSON-LD, microdata and OpenGraph."""

import json
import re
from collections.abc import Iterator
from html import unescape
from itertools import islice
from typing import Any

from selectolax.lexbor import LexborNode

from prodsynth.pages.extraction.regions import lineage
from prodsynth.pages.extraction.text import text_of, tidy
from prodsynth.records import Pair

# A schema.org item, as JSON-LD has it. Microdata and OpenGraph are brought into the same form.
Item = dict[str, Any]

_PRODUCT_TYPE = re.compile(r"\b(?:(?:Individual|Some)?Product(?:s|Group|Model)?|Book|Vehicle|Car)\b", re.IGNORECASE)
_LEADS_TO_PRODUCT = ("@graph", "mainEntity", "itemOffered", "object", "about")
_MEASURES = ("color", "material", "pattern", "size", "weight", "width", "height", "depth")
# A few unit codes of UN/CEFACT Recommendation 20.
_UNITS = {"KGM": "kg", "GRM": "g", "LBR": "lb", "ONZ": "oz", "MTR": "m", "CMT": "cm", "MMT": "mm", "INH": "in"}
_OPEN_GRAPH = {"title": "name", "retailer_item_id": "sku", "retailer_part_no": "sku", "mfr_part_no": "mpn"}
_JSON_START = re.compile(r'\{\s*"|\[\s*\{')
_TRAILING_COMMA = re.compile(r",\s*(?=[}\]])")
_BAD_ESCAPE = re.compile(r'(\\["\\/bfnrtu])|\\')
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
# Numbers stay text, so that a barcode or "1.50" is kept as written.
_JSON = json.JSONDecoder(strict=False, parse_int=str, parse_float=str, parse_constant=str)
_MAX_ITEMS = 500
_MAX_PROPERTIES = 3000


def json_ld_products(scripts: list[str]) -> list[Item]:
    """Products in lists, reviews and `isRelatedTo` are not the page's own, so only some keys are followed."""
    products, nodes = [], {}
    waiting = [_loaded(script) for script in scripts]
    for node in waiting:
        if isinstance(node, list):
            waiting.extend(node)
        elif isinstance(node, dict):
            nodes[str(node.get("@id"))] = node
            if _is_product(node):
                products.append(node)
            else:
                waiting.extend(node[key] for key in _LEADS_TO_PRODUCT if key in node)
    for product in products:
        brand = product.get("brand")
        if isinstance(brand, dict) and "name" not in brand and "@id" in brand:
            product["brand"] = nodes.get(str(brand["@id"]))
    return products


def _loaded(script: str) -> object:
    """Reading one value from its first bracket leaves CDATA, comments and a semicolon behind."""
    if start := _JSON_START.search(script):
        script = script[start.start() :]
        for _ in range(2):
            try:
                return _JSON.raw_decode(script)[0]
            except (ValueError, RecursionError):
                script = _BAD_ESCAPE.sub(lambda match: match[1] or "", _TRAILING_COMMA.sub("", script))
    return None


def _is_product(item: Item) -> bool:
    return any(isinstance(kind, str) and _PRODUCT_TYPE.search(kind) for kind in _listed(item.get("@type")))


def microdata_products(properties: list[LexborNode]) -> Iterator[tuple[LexborNode, Item]]:
    """Each product that is not a part of another, with its element."""
    items: dict[int, tuple[LexborNode, Item]] = {}
    scopes: dict[int, LexborNode | None] = {}

    def item_of(scope: LexborNode) -> Item:
        if scope.mem_id not in items:
            items[scope.mem_id] = scope, {"@type": scope.attrs.get("itemtype")}
        return items[scope.mem_id][1]

    for node in properties[:_MAX_PROPERTIES]:
        attributes = node.attributes
        if (scope := _scope_of(node, scopes)) is None:
            continue
        value: object = item_of(node) if "itemscope" in attributes else node
        for name in (attributes.get("itemprop") or "").split():
            if not name.startswith("@"):
                item_of(scope).setdefault(name, []).append(value)
    for scope, item in items.values():
        if _is_product(item) and (scope.attrs.get("itemprop") or "mainEntity") in _LEADS_TO_PRODUCT:
            yield scope, item


def _scope_of(node: LexborNode, known: dict[int, LexborNode | None]) -> LexborNode | None:
    scope, passed = None, []
    for ancestor in lineage(node.parent):
        if ancestor.mem_id in known:
            scope = known[ancestor.mem_id]
            break
        passed.append(ancestor.mem_id)
        if ancestor.is_element_node and ("itemscope" in ancestor.attrs or "itemtype" in ancestor.attrs):
            scope = ancestor
            break
    known.update(dict.fromkeys(passed, scope))
    return scope


def open_graph(metas: list[LexborNode]) -> Item:
    item: Item = {}
    for meta in metas:
        attributes = meta.attributes
        name = attributes.get("property") or attributes.get("name") or ""
        if name.startswith(("og:", "product:")):
            key = name.removeprefix("og:").removeprefix("product:")
            item.setdefault(_OPEN_GRAPH.get(key, key), attributes.get("content"))
    return item


def main_product(products: list[Item], title: str, url: str) -> Item:
    """The product whose name is most like the title, as the variant that the page shows."""
    words = set(title.lower().split())

    def likeness(product: Item) -> float:
        own = set(plain(product.get("name")).lower().split())
        return len(own & words) / (len(own | words) or 1)

    product = max(products[:_MAX_ITEMS], key=likeness, default={})
    variants = _items(product.get("hasVariant"))
    shown = [variant for variant in variants if url and url in (plain(variant.get("url")), _offer_url(variant))]
    shown = shown or [variant for variant in variants if likeness(variant) == 1] or variants
    product = product | _common(shown)
    return _common(_items(product.get("offers")), ("sku", "mpn", "gtin", "gtin12", "gtin13")) | product


def _offer_url(product: Item) -> str:
    return next((plain(offer.get("url")) for offer in _items(product.get("offers"))), "")


def _common(items: list[Item], keys: tuple[str, ...] | None = None) -> Item:
    """What all the candidates agree on: one variant's barcode would be wrong for the others."""
    if not items:
        return {}
    first, *others = items
    shared = (key for key in islice(keys or first, 100) if key in first)
    return {key: first[key] for key in shared if all(_agree(first[key], other.get(key)) for other in others)}


def _agree(one: object, other: object) -> bool:
    return plain(one) == plain(other) != ""


def additional_properties(product: Item) -> Iterator[Pair]:
    for item in _items(product.get("additionalProperty")):
        values = [plain(value) for value in _listed(item.get("value"))[:50]]
        yield plain(item.get("name")).rstrip(": "), _with_unit(", ".join(filter(None, values)), item)


def standard_properties(product: Item) -> Iterator[Pair]:
    for key in _MEASURES:
        for value in _listed(product.get(key))[:1]:
            is_quantity = isinstance(value, dict) and "value" in value
            yield key, _with_unit(plain(value["value"]), value) if is_quantity else plain(value)


def _with_unit(value: str, quantity: Item) -> str:
    unit = plain(quantity.get("unitText")) or _UNITS.get(plain(quantity.get("unitCode")), "")
    return f"{value} {unit}" if value and unit and not value.endswith(unit) else value


def plain(value: object) -> str:
    """A property as text: the first of several, and an item by its name."""
    for _ in range(4):
        if isinstance(value, list):
            value = value[0] if value else None
        elif isinstance(value, dict):
            value = value.get("name") or value.get("@value") or value.get("contentUrl")
    if isinstance(value, LexborNode):
        return tidy(value.attrs.get("content") or "") or text_of(value) or value.attrs.get("src") or ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if not isinstance(value, str):
        return ""
    # html.unescape raises on a reference of thousands of digits.
    return tidy(_TAG.sub(" ", unescape(value[:4000])))


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _items(value: object) -> list[Item]:
    return [item for item in _listed(value)[:_MAX_ITEMS] if isinstance(item, dict)]
