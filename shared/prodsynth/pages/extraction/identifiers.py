"""The main product's brand, GTIN, MPN and SKU, each from the most explicit source that has it."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from selectolax.lexbor import LexborHTMLParser

from prodsynth.pages.extraction.regions import Regions
from prodsynth.pages.extraction.structured import Item, property_text
from prodsynth.pages.extraction.text import text_of
from prodsynth.pages.extraction.vocabulary import IDENTIFIER_NAME, NO_VALUE
from prodsynth.records import Pair

_PROPERTIES = {
    "brand": ("brand", "manufacturer"),
    "gtin": ("gtin", "gtin13", "gtin12", "gtin14", "gtin8", "ean", "upc", "isbn"),
    "mpn": ("mpn",),
    "sku": ("sku", "productID", "productId"),
}
_MAX_CHARACTERS = 70
_NOT_A_LETTER = re.compile(r"[\W_]+")
_PREFIX = re.compile(r"^(?:sku|mpn):\s*|^\D+: |^#\s*", re.IGNORECASE)
_LABELLED_CODE = re.compile(r"\0([^\d\0]{2,30}?)[ :#.\xa0\0]{1,5}((?=[A-Z-]{0,9}\d)[\w./-]{3,30})(?=\0)")
_GTIN_IN_PROSE = re.compile(r"(?=[EGUI])\b(?:EAN|GTIN|UPC|ISBN)(?:-?1[234])?\D{1,12}(\d[\d-]{6,16}\d)")
_BRAND_IN_SCRIPT = re.compile(rb"""rand(?:_?[nN]ame)?["']?\s?:\s?["']([^"'\\]{2,40})["']""")
_CODE_IN_URL = re.compile(r"(?<![^\W_])(?:\d{5,}|(?=[A-Z]*\d)[A-Z\d]{5,}(?:-[A-Z\d]{2,4})?)(?![^\W_])")


def identifiers(declared: list[Item], pairs: Iterable[Pair]) -> dict[str, str]:
    """A code shown to customers beats a declared one, which is often a database key."""
    stated = _first_valid((field, property_text(item[key])) for item in declared for field, key in _keys(item))
    shown = _first_valid((field, value) for name, value in pairs if (field := _field_named(name)))
    if "mpn" in stated and stated["mpn"] == stated.get("sku") and stated["mpn"].isdigit():
        del stated["mpn"]  # the shop's own number, given twice
    if model := shown.pop("model", None):
        stated.setdefault("mpn", shown.get("mpn", model))
    return shown | stated | {field: shown[field] for field in ("sku", "mpn") if " " not in shown.get(field, " ")}


def _first_valid(candidates: Iterable[tuple[str, str]]) -> dict[str, str]:
    found: dict[str, str] = {}
    for field, text in candidates:
        if field not in found and (value := _checked(field, text)):
            found[field] = value
    return found


def _keys(item: Item) -> Iterator[tuple[str, str]]:
    return ((field, key) for field, keys in _PROPERTIES.items() for key in keys if key in item)


@lru_cache(maxsize=4096)
def _field_named(name: str) -> str | None:
    match = IDENTIFIER_NAME.fullmatch(_NOT_A_LETTER.sub("", name.lower()))
    return match.lastgroup if match else None


def _checked(field: str, text: str) -> str | None:
    if len(text) > _MAX_CHARACTERS or NO_VALUE.fullmatch(text.lower()) or "://" in text or "{" in text:
        return None
    if field == "gtin":
        from stdnum import ean  # few pages need it

        digits = re.sub(r"[ .-]", "", text.partition(",")[0])
        is_valid = digits.isascii() and digits.isdigit() and len(digits) >= 8 and ean.is_valid(digits.zfill(14))
        return digits if is_valid else None
    return _PREFIX.sub("", text) if field not in ("mpn", "model") or any(map(str.isdigit, text)) else None


def sku_in_text(tree: LexborHTMLParser) -> str | None:
    """A line such as "Item no. 123". If there are several, some are other products'."""
    text = tree.body.text(separator="\0", strip=True) if tree.body else ""
    lines = islice(_LABELLED_CODE.finditer(f"\0{text}\0"), 2000)
    codes = {line[2] for line in lines if _field_named(line[1]) == "sku"}
    return codes.pop() if len(codes) == 1 else None


def gtin_in_prose(tree: LexborHTMLParser, regions: Regions) -> str | None:
    """As in "Its EAN is ...". If there are several, some are other products'."""
    found = ((node, _GTIN_IN_PROSE.findall(node.text(deep=False))) for node in tree.css("p")[:500])
    texts = (text for node, own in found if own and not regions.is_foreign(node) for text in own)
    gtins = {gtin for text in texts if (gtin := _checked("gtin", text))}
    return gtins.pop() if len(gtins) == 1 else None


def sku_in_url(url: str) -> str | None:
    """Shops put their own number for a product in its canonical address."""
    codes = _CODE_IN_URL.findall(url[:2000].split("/", 3)[-1])
    return codes[-1] if codes else None


def brand_in_scripts(html: bytes, title: str) -> str | None:
    """Shops pass the brand to their analytics. It counts only if the title bears it out."""
    words = f" {_NOT_A_LETTER.sub(' ', title.lower())} "
    brands = (match[1].decode(errors="replace") for match in _BRAND_IN_SCRIPT.finditer(html))
    named = (brand for brand in islice(brands, 50) if f" {_NOT_A_LETTER.sub(' ', brand.lower()).strip()} " in words)
    return _checked("brand", next(named, "").strip())


def marked_brand(tree: LexborHTMLParser, title: str) -> str | None:
    """An element named for the brand counts only if the title bears it out."""
    for node in tree.css("[class*=brand i]")[:30]:
        text = text_of(node, 12) or ""
        if len(text) > 1 and text != title and f"{title.lower()} ".startswith(f"{text.lower()} "):
            return _checked("brand", text)
    return None
