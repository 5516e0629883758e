"""The main product in a script's data, as Next.js, Nuxt, Shopify and Magento leave it.

No framework's paths are followed. The product is the object whose name is the page's title.
"""

import re
from itertools import islice

from prodsynth.pages.extraction.loose_json import JSON
from prodsynth.pages.extraction.structured import Item, property_text

MAX_MENTIONS = 4
MAX_OPENINGS = 30  # tried before each
BEFORE, AFTER = 20_000, 200_000  # bytes

_NAMES = ("name", "title", "productName", "product_name")
_KEY = re.compile(rb'(\\?)"(?:name|title|productName|product_name)\\?"\s?:\s?\\?"[^"]{0,80}$')
_PLAIN_RUN = re.compile(r"[A-Za-z0-9 .,-]{4,40}")
_PROPERTIES = {
    **{name: name for name in ("sku", "mpn", "brand", "manufacturer", "ean", "upc", "isbn", "gtin", "gtin13", "url")},
    **{"barcode": "gtin", "vendor": "brand", "brandname": "brand", "partnumber": "mpn"},
}
_SPECIFICATION = re.compile(r"spec|attribut|propert|feature|characteristic")


def product_in_scripts(html: bytes, title: str) -> Item:
    """The richest of them. The search goes by the title's first run of characters that JSON never escapes."""
    if not (run := _PLAIN_RUN.search(title[:80])):
        return {}
    mentions = islice(re.finditer(re.escape(run[0].strip().encode() or b"\0"), html), 200)
    keys = ((found.start(), _KEY.search(html, max(found.start() - 110, 0), found.start())) for found in mentions)
    objects = (
        _object_around(html, at, title, escaped=bool(key[1]))
        for at, key in islice((one for one in keys if one[1]), MAX_MENTIONS)
        if key
    )
    return max(map(_as_item, objects), key=len, default={})


def _object_around(html: bytes, at: int, title: str, *, escaped: bool) -> Item:
    sides = html[max(at - BEFORE, 0) : at], html[at : at + AFTER]
    before, after = (
        re.sub(r'\\([\\"])', r"\1", text) if escaped else text
        for text in (one.decode(errors="replace") for one in sides)
    )
    text, start = before + after, len(before)
    for _ in range(MAX_OPENINGS):
        if (start := text.rfind('{"', 0, start)) < 0:
            break
        try:
            found, end = JSON.raw_decode(text, start)
        except (ValueError, RecursionError):
            continue
        if end > len(before):
            return found if title.lower() in (property_text(found.get(name)).lower() for name in _NAMES) else {}
    return {}


def _as_item(found: Item, *, with_variants: bool = True) -> Item:
    item: Item = {}
    for key, value in found.items():
        name = key.lower().replace("_", "")
        if name in _PROPERTIES and property_text(value):
            item.setdefault(_PROPERTIES[name], value)
        elif isinstance(value, list) and (entries := [one for one in value[:500] if isinstance(one, dict)]):
            if name == "variants" and with_variants:
                item["hasVariant"] = [_as_item(one, with_variants=False) for one in entries]
            elif _SPECIFICATION.search(name):
                item["additionalProperty"] = [
                    {"name": one.get("label") or one.get("name"), "value": one.get("value")} for one in entries
                ]
    return item
