"""What a page declares about its main product in JSON-LD, microdata and OpenGraph."""

import re
from collections.abc import Iterator
from html import unescape
from itertools import islice
from typing import Any

from selectolax.lexbor import LexborNode

from prodsynth.pages.extraction.loose_json import values_in
from prodsynth.pages.extraction.regions import lineage
from prodsynth.pages.extraction.text import text_of, tidy
from prodsynth.records import Pair
from prodsynth.text.tokens import tokens_of
from prodsynth.text.units import UNIT_CODES

# A schema.org item, as JSON-LD has it. Microdata and OpenGraph are brought into the same form.
Item = dict[str, Any]

_PRODUCT_TYPE = re.compile(r"\b(?:(?:Individual|Some)?Product(?:s|Group|Model)?|Book|Vehicle|Car)\b", re.IGNORECASE)
_LEADS_TO_PRODUCT = ("@graph", "mainEntity", "itemOffered", "object", "about")
_MEASURES = ("color", "material", "pattern", "size", "weight", "width", "height", "depth")
_OPEN_GRAPH = {"title": "name", "retailer_item_id": "sku", "retailer_part_no": "sku", "mfr_part_no": "mpn"}
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_LIST_ITEM = re.compile(r"<li>((?:[^:<]|</?(?:b|strong)>){2,60}):((?:[^<]|</?(?:b|strong)>){1,200})</li>")
_CODES = ("sku", "mpn", "gtin", "gtin12", "gtin13")
_MAX_ITEMS = 500
_MAX_PROPERTIES = 3000


def json_ld_products(scripts: list[str]) -> list[Item]:
    """Products in lists, reviews and `isRelatedTo` are not the page's own, so only some keys are followed."""
    products, nodes = [], {}
    waiting = [value for script in scripts for value in values_in(script)]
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
    for product in products:
        for link in _items(product.get("isVariantOf"))[:1]:
            product.setdefault("brand", nodes.get(str(link.get("@id", "")), link).get("brand"))
    return products


def _is_product(item: Item) -> bool:
    return any(isinstance(kind, str) and _PRODUCT_TYPE.search(kind) for kind in _listed(item.get("@type")))


def microdata_products(properties: list[LexborNode]) -> Iterator[tuple[LexborNode, Item]]:
    """Each product in microdata or RDFa that is not a part of another, with its element."""
    referrers = {name: node for node in properties for name in (node.attrs.get("itemref") or "").split()[:20]}
    items: dict[int, tuple[LexborNode, Item]] = {}
    scopes: dict[int, LexborNode | None] = {}

    def item_of(scope: LexborNode) -> Item:
        if scope.mem_id not in items:
            items[scope.mem_id] = scope, {"@type": scope.attrs.get("itemtype") or scope.attrs.get("typeof")}
        return items[scope.mem_id][1]

    for node in properties[:_MAX_PROPERTIES]:
        attributes = node.attributes
        if (scope := _scope_of(node, scopes, referrers)) is None:
            continue
        value: object = item_of(node) if "itemscope" in attributes or "typeof" in attributes else node
        names = (attributes.get("itemprop") or attributes.get("property") or "")[:200].split()
        for name in dict.fromkeys(name.rpartition(":")[2] for name in names):
            if not name.startswith("@"):
                item_of(scope).setdefault(name, []).append(value)
    for scope, item in items.values():
        if (
            _is_product(item)
            and (scope.attrs.get("itemprop") or scope.attrs.get("property") or "mainEntity") in _LEADS_TO_PRODUCT
        ):
            yield scope, item


def _scope_of(
    node: LexborNode, known: dict[int, LexborNode | None], referrers: dict[str, LexborNode]
) -> LexborNode | None:
    if referrers and node.id in referrers:
        return referrers[node.id]
    scope, passed = None, []
    for ancestor in lineage(node.parent):
        if ancestor.mem_id in known:
            scope = known[ancestor.mem_id]
            break
        passed.append(ancestor.mem_id)
        if ancestor.is_element_node:
            names = ancestor.attrs
            is_scope = "itemscope" in names or "itemtype" in names or "typeof" in names
            if (scope := ancestor if is_scope else referrers.get(ancestor.id or "")) is not None:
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
    """The product whose name is most like the title, as the variant that the page shows. Blocks about it are joined."""
    words = set(tokens_of(title))

    def likeness(product: Item) -> float:
        own = set(tokens_of(property_text(product.get("name"))))
        return len(own & words) / (len(own | words) or 1)

    def is_linked(product: Item) -> bool:
        links = (link for link in (property_text(product.get("url")), _offer_url(product)) if len(link) > 1)
        return bool(url) and any(url == link or (link[0] in "/?" and url.endswith(link)) for link in links)

    products = products[:_MAX_ITEMS]
    linked = [one for one in products if is_linked(one) and likeness(one)] if len(products) > 1 else []
    product = max(linked or products, key=likeness, default={})
    if (
        not likeness(product)
        and len(words) > 1
        and len(property_text(product.get("name")).split()) > 1
        and not is_linked(product)
    ):
        return {}  # a related product's
    alike = [one for one in linked or products if property_text(one.get("name")) == property_text(product.get("name"))]
    product = {key: value for one in reversed(alike) for key, value in one.items() if value}
    if (
        len(alike) > 1 and len({property_text(one.get("url")) for one in alike} - {""}) > 1
    ):  # siblings, and none is the page's
        product = {key: value for key, value in product.items() if key not in _CODES} | _common(alike, _CODES)
    variants = _items(product.get("hasVariant"))
    shown = list(filter(is_linked, variants)) or [variant for variant in variants if likeness(variant) == 1] or variants
    product = product | _common(shown)
    offers = [inner for offer in _items(product.get("offers")) for inner in _items(offer.get("offers")) or [offer]]
    return _common(list(filter(is_linked, offers)) or offers, _CODES) | product


def described_properties(product: Item) -> Iterator[Pair]:
    """The list items of a description in HTML."""
    if isinstance(description := product.get("description"), str):
        yield from (
            (property_text(name), property_text(value))
            for name, value in _LIST_ITEM.findall(unescape(description[:4000]))
        )


def _offer_url(product: Item) -> str:
    return next((property_text(offer.get("url")) for offer in _items(product.get("offers"))), "")


def _common(items: list[Item], keys: tuple[str, ...] | None = None) -> Item:
    """What all the candidates agree on: one variant's barcode would be wrong for the others."""
    if not items:
        return {}
    first, *others = items
    shared = (key for key in islice(keys or first, 100) if key in first)
    return {key: first[key] for key in shared if all(_agree(first[key], other.get(key)) for other in others)}


def _agree(one: object, other: object) -> bool:
    return property_text(one) == property_text(other) != ""


def additional_properties(product: Item) -> Iterator[Pair]:
    for item in _items(product.get("additionalProperty")):
        values = [property_text(value) for value in _listed(item.get("value"))[:50]]
        yield property_text(item.get("name")).rstrip(": "), _with_unit(", ".join(filter(None, values)), item)


def standard_properties(product: Item) -> Iterator[Pair]:
    for key in _MEASURES:
        for value in _listed(product.get(key))[:1]:
            is_quantity = isinstance(value, dict) and "value" in value
            yield key, _with_unit(property_text(value["value"]), value) if is_quantity else property_text(value)


def _with_unit(value: str, quantity: Item) -> str:
    unit = property_text(quantity.get("unitText")) or UNIT_CODES.get(property_text(quantity.get("unitCode")), "")
    return f"{value} {unit}" if value and unit and not value.endswith(unit) else value


def property_text(value: object) -> str:
    """A property as text: the first of several, and an item by its name."""
    for _ in range(4):
        if isinstance(value, list):
            value = value[0] if value else None
        elif isinstance(value, dict):
            value = value.get("name") or value.get("@value") or value.get("contentUrl")
    if isinstance(value, LexborNode):
        return tidy(value.attrs.get("content") or "") or text_of(value, 60) or value.attrs.get("src") or ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if not isinstance(value, str):
        return ""
    # html.unescape raises on a reference of thousands of digits.
    return tidy(_TAG.sub(" ", unescape(unescape(value[:4000]))))


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _items(value: object) -> list[Item]:
    return [item for item in _listed(value)[:_MAX_ITEMS] if isinstance(item, dict)]
