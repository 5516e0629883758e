"""Find the attributes that identify a product in each category, and index the catalog by them."""

import re
from collections import defaultdict
from collections.abc import Sequence

from prodsynth.learning.schema import Columns, columns_by_category
from prodsynth.records import CatalogProduct
from prodsynth.settings import Settings
from prodsynth.synthesis.keys import KeyAttributes, KeyModel, code_keys, gtin_keys, keys_of
from prodsynth.synthesis.text import plain

MIN_DISTINCT_SHARE = 0.9
MIN_VALUES_TO_JUDGE_SHAPE = 10  # in a smaller column any attribute can look unique
_CODE_NAME = re.compile(r"mpn|model(number|no|name|code|id)?$|part(number|num|no|code)?$|(manufacturer|product)code")
_CODE_SHAPE = re.compile(r"(?=.*[A-Z].*\d)[A-Z\d][A-Z\d#/._-]{4,}", re.IGNORECASE)
_DIMENSIONS = re.compile(r"[\d.]+(x[\d.]+)+[a-z]*", re.IGNORECASE)


def learn_keys(catalog: Sequence[CatalogProduct], settings: Settings) -> KeyModel:
    attributes = {
        category: _key_attributes(category, columns, settings.key_attributes.get(category))
        for category, columns in columns_by_category(catalog).items()
    }
    owners: dict[str, set[str]] = defaultdict(set)
    for product in catalog:
        found = attributes[product.category]
        codes = [product.attributes.get(name, "") for name in found.codes]
        gtins = [product.attributes.get(name, "") for name in found.gtins]
        for key in keys_of(product.category, codes, gtins):
            owners[key].add(product.id)
    return KeyModel(attributes, {key: ids.pop() for key, ids in sorted(owners.items()) if len(ids) == 1})


def override_warnings(catalog: Sequence[CatalogProduct], settings: Settings) -> list[str]:
    columns = columns_by_category(product for product in catalog if product.category in settings.key_attributes)
    return [
        f"key_attributes: the catalog has no attribute {name!r} in category {category!r}"
        for category, names in sorted(settings.key_attributes.items())
        for name in names
        if name not in columns.get(category, {})
    ]


def _key_attributes(category: str, columns: Columns, chosen: list[str] | None) -> KeyAttributes:
    names = [name for name in (columns if chosen is None else chosen) if name in columns]
    gtins = [name for name in names if _holds_gtins(columns[name])]
    codes = [name for name in names if name not in gtins]
    if chosen is None:
        codes = [name for name in codes if _holds_codes(category, name, columns[name])]
        codes.sort(key=lambda name: -len(set(columns[name])))
    return KeyAttributes(tuple(codes), tuple(gtins))


def _holds_gtins(values: Sequence[str]) -> bool:
    return 2 * sum(bool(gtin_keys(value)) for value in values) > len(values)


def _holds_codes(category: str, name: str, values: Sequence[str]) -> bool:
    """Whether the values tell products apart, and are codes by their name or their shape."""
    shaped = sum(bool(_CODE_SHAPE.fullmatch(value)) and not _DIMENSIONS.fullmatch(value) for value in values)
    looks_like_codes = len(values) >= MIN_VALUES_TO_JUDGE_SHAPE and 2 * shaped > len(values)
    if not (looks_like_codes or _CODE_NAME.search(plain(name))):
        return False
    keys = [key for value in values for key in code_keys(category, value)]
    return 2 * len(keys) > len(values) and len(set(keys)) >= MIN_DISTINCT_SHARE * len(keys)
