"""The main product's brand, GTIN, MPN and SKU, each from the most explicit source that has it."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from selectolax.lexbor import LexborHTMLParser

from prodsynth.pages.regions import Region, Regions
from prodsynth.pages.structured import Item, plain
from prodsynth.pages.text import text_of
from prodsynth.pages.vocabulary import IDENTIFIER_NAME, NO_VALUE
from prodsynth.records import Pair

_PROPERTIES = {
    "brand": ("brand", "manufacturer"),
    "gtin": ("gtin", "gtin13", "gtin12", "gtin14", "gtin8", "ean", "upc", "isbn"),
    "mpn": ("mpn",),
    "sku": ("sku", "productID", "productId"),
}
_MAX_CHARACTERS = 70
_NOT_A_LETTER = re.compile(r"[\W_]+")
_PREFIX = re.compile(r"^(?:sku|mpn)\s*:\s*|^#\s*", re.IGNORECASE)
_LABELLED_CODE = re.compile(r"(\D{2,30}?)[\s:#.]+([A-Z\d][\w./-]{2,30})")
_CODE_IN_URL = re.compile(r"(?<![^\W_])(?:\d{5,}|(?=[A-Z]*\d)[A-Z\d]{5,}(?:-[A-Z\d]{2,4})?)(?![^\W_])")


def identifiers(declared: list[Item], pairs: Iterable[Pair]) -> dict[str, str]:
    stated = ((field, plain(item[key])) for item in declared for field in _PROPERTIES for key in _keys(field, item))
    labelled = ((field, value) for name, value in pairs if (field := _field_named(name)))
    found: dict[str, str] = {}
    for field, text in chain(stated, labelled):
        if field not in found and (value := _checked(field, text)):
            found[field] = value
    return found


def _keys(field: str, item: Item) -> Iterator[str]:
    return (key for key in _PROPERTIES[field] if key in item)


def _field_named(name: str) -> str | None:
    match = IDENTIFIER_NAME.fullmatch(_NOT_A_LETTER.sub("", name.lower()))
    return match.lastgroup if match else None


def _checked(field: str, text: str) -> str | None:
    if len(text) > _MAX_CHARACTERS or NO_VALUE.fullmatch(text.lower()) or "://" in text or "{" in text:
        return None
    if field == "gtin":
        from stdnum import ean  # few pages need it

        digits = re.sub(r"[ -]", "", text.partition(",")[0])
        is_valid = digits.isascii() and digits.isdigit() and len(digits) >= 8 and ean.is_valid(digits.zfill(14))
        return digits if is_valid else None
    return _PREFIX.sub("", text)


def marked_sku(tree: LexborHTMLParser, regions: Regions) -> str | None:
    """For pages that declare none: an element named for it, such as `<p class="sku">Item no. 123</p>`."""
    for node in tree.css("[class*=sku i],[itemprop=sku]")[:30]:
        text = text_of(node, 20) or ""
        labelled = _LABELLED_CODE.fullmatch(text)
        code = labelled[2] if labelled and _field_named(labelled[1]) == "sku" else text
        if " " not in code and any(map(str.isdigit, code)) and regions.of(node) is not Region.OTHER:
            return _checked("sku", code)
    return None


def sku_in_url(url: str) -> str | None:
    """Shops put their own number for a product in its canonical address."""
    codes = _CODE_IN_URL.findall(url[:2000].split("/", 3)[-1])
    return codes[-1] if codes else None


def marked_brand(tree: LexborHTMLParser, title: str) -> str | None:
    """An element named for the brand counts only if the title bears it out."""
    for node in tree.css("[class*=brand i]")[:30]:
        text = text_of(node, 12) or ""
        if len(text) > 1 and text != title and f"{title.lower()} ".startswith(f"{text.lower()} "):
            return _checked("brand", text)
    return None
