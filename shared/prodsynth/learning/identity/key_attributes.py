"""Find the attributes that identify a product in each category, and so the grain at which the catalog works."""

import re
from collections import defaultdict
from collections.abc import Sequence
from statistics import median_high

from msgspec.structs import replace

from prodsynth.learning.schema import Columns, columns_by_category, columns_of, products_by_category
from prodsynth.records import CatalogProduct
from prodsynth.settings import Settings
from prodsynth.synthesis.identity.keys import KeyAttributes, codes_in, gtin_keys, is_code, listed
from prodsynth.synthesis.identity.mentions import BRAND_NAME, CODE_NAME
from prodsynth.text.gtins import gtins_in, is_isbn
from prodsynth.text.terms import plain
from prodsynth.work.spread import Spread, in_turn

MIN_DISTINCT_SHARE = 0.9
MIN_VALUES_TO_JUDGE_SHAPE = 10  # in a smaller column any attribute can look unique
MIN_SHARED_CODES = 0.1  # share of the products; fewer are duplicates in the catalog, not variants
MAX_VARIANT_ATTRIBUTES = 4
_CODE_SHAPE = re.compile(r"(?=.*[A-Z].*\d)[A-Z\d][A-Z\d#/._-]{4,}", re.IGNORECASE)
_DIMENSIONS = re.compile(r"[\d.]+(x[\d.]+)+[a-z]*", re.IGNORECASE)

Siblings = list[list[CatalogProduct]]  # products that nothing has told apart yet


def find_key_attributes(
    catalog: Sequence[CatalogProduct], settings: Settings, spread: Spread = in_turn
) -> dict[str, KeyAttributes]:
    products = products_by_category(catalog)

    def find(category: str) -> KeyAttributes:
        columns = columns_of(products[category])
        found = _key_attributes(products[category], columns, settings.key_attributes.get(category))
        digits = {name: _usual_digits(values) for name, values in columns.items() if _holds_gtins(values)}
        isbns = tuple(name for name in digits if _holds_isbns(name, columns[name]))
        return replace(found, gtin_digits=digits, isbns=isbns)

    return dict(zip(products, spread(find, list(products)), strict=True))


def override_warnings(catalog: Sequence[CatalogProduct], settings: Settings) -> list[str]:
    columns = columns_by_category(product for product in catalog if product.category in settings.key_attributes)
    return [
        f"key_attributes: the catalog has no attribute {name!r} in category {category!r}"
        for category, names in sorted(settings.key_attributes.items())
        for name in names
        if name not in columns.get(category, {})
    ]


def _key_attributes(products: Sequence[CatalogProduct], columns: Columns, chosen: list[str] | None) -> KeyAttributes:
    names = [name for name in (columns if chosen is None else chosen) if name in columns]
    gtins = [name for name in names if _holds_gtins(columns[name])]
    codes = [name for name in names if name not in gtins]
    if chosen is None:
        codes = [name for name in codes if _holds_codes(name, columns[name])]
        codes.sort(key=lambda name: -len(set(columns[name])))
    brand = _brand_attribute(products, columns)
    if chosen is not None and len(codes) > 1 and not all(_may_be_codes(name, columns[name]) for name in codes):
        gtins = [name for name in columns if _holds_gtins(columns[name])]  # they still give history to learn from
        return KeyAttributes(gtins=tuple(gtins), brand=brand, together=tuple(codes))
    siblings = _siblings(products, brand, codes[0]) if codes else []
    if sum(map(len, siblings)) < max(2, MIN_SHARED_CODES * len(products)):
        return KeyAttributes(tuple(codes), tuple(gtins), brand)
    others = [name for name in columns if name not in (*codes, *gtins, brand)]
    variants = {
        name: tuple(sorted({plain(value) for value in columns[name]}))
        for name in _variant_attributes(siblings, others, columns)
    }
    by_gtin = any(_clashes(_split(siblings, name)) < _clashes(siblings) for name in gtins)
    return KeyAttributes(tuple(codes), tuple(gtins), brand, variants, by_gtin)


def _holds_gtins(values: Sequence[str]) -> bool:
    return 2 * sum(bool(gtin_keys(value)) for value in values) > len(values)


def _holds_isbns(name: str, values: Sequence[str]) -> bool:
    return "isbn" in plain(name) and all(is_isbn(gtin) for value in values for gtin in gtins_in(value))


def _usual_digits(values: Sequence[str]) -> int:
    return median_high(len(plain(listed(value)[0])) for value in values if gtin_keys(value))


def _may_be_codes(name: str, values: Sequence[str]) -> bool:
    """Of attributes that the user has named. A year or a size has digits too, but many products share it."""
    coded = 2 * sum(any(map(is_code, codes_in(value))) for value in values) > len(values)
    return coded and (bool(CODE_NAME.search(plain(name))) or _holds_codes(name, values))


def _holds_codes(name: str, values: Sequence[str]) -> bool:
    """Whether the values are codes by their name, or by their shape and by telling products apart."""
    if CODE_NAME.search(plain(name)):
        return 2 * sum(any(map(is_code, codes_in(value))) for value in values) > len(values) and (
            len(set(values)) > 1 or len(values) <= 2
        )
    if len(values) < MIN_VALUES_TO_JUDGE_SHAPE or len(set(values)) < MIN_DISTINCT_SHARE * len(values):
        return False
    shaped = sum(bool(_CODE_SHAPE.fullmatch(value)) and not _DIMENSIONS.fullmatch(value) for value in values)
    return 2 * shaped > len(values)


def _brand_attribute(products: Sequence[CatalogProduct], columns: Columns) -> str | None:
    """The attribute that opens the most titles, among those named as a brand or else among all that repeat."""
    titles = [plain(product.title) for product in products]

    def opened(name: str) -> int:
        values = (plain(product.attributes.get(name, "")) for product in products)
        return sum(bool(value) and title.startswith(value) for value, title in zip(values, titles, strict=True))

    names = [name for name in columns if BRAND_NAME.fullmatch(plain(name))] or [
        name
        for name, values in columns.items()
        if 2 * len(set(values)) <= len(values) and plain(values[0]).isalpha() and 2 * opened(name) > len(products)
    ]
    return max(names, key=lambda name: (opened(name), len(columns[name])), default=None)


def _siblings(products: Sequence[CatalogProduct], brand: str | None, code: str) -> Siblings:
    coded = [product for product in products if any(map(is_code, codes_in(product.attributes.get(code, ""))))]
    return _split(_split([coded], code), brand or "")


def _split(siblings: Siblings, name: str) -> Siblings:
    groups: dict[tuple[int, str], list[CatalogProduct]] = defaultdict(list)
    for index, products in enumerate(siblings):
        comparable = all(name in product.attributes for product in products) or len(siblings) == 1
        for product in products:
            groups[index, plain(product.attributes.get(name, "")) if comparable else ""].append(product)
    return [group for group in groups.values() if len(group) > 1]


def _clashes(siblings: Siblings) -> int:
    return sum(len(group) - 1 for group in siblings)


def _variant_attributes(siblings: Siblings, names: Sequence[str], columns: Columns) -> list[str]:
    """The few attributes that tell the siblings apart. Those that titles show come first: offers state them."""
    products = [product for group in siblings for product in group]

    def shown(name: str) -> bool:
        values = ((plain(product.attributes.get(name, "")), plain(product.title)) for product in products)
        return 2 * sum(len(value) > 1 and value in title for value, title in values) > len(products)

    repeating = [name for name in names if len(set(columns[name])) < MIN_DISTINCT_SHARE * len(columns[name])]
    in_titles = {name for name in repeating if shown(name)}
    least_gain = MIN_SHARED_CODES * _clashes(siblings)
    chosen: list[str] = []
    while len(chosen) < MAX_VARIANT_ATTRIBUTES:
        gains = {name: _clashes(siblings) - _clashes(_split(siblings, name)) for name in repeating}
        useful = [name for name in repeating if gains[name] > least_gain]
        if not useful:
            break
        chosen.append(max(useful, key=lambda name: (name in in_titles, gains[name])))
        siblings = _split(siblings, chosen[-1])
    return sorted(chosen)
