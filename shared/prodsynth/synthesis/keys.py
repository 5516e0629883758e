"""The keys that identify an offer's product: `catalog:<id>`, `code:<category>:<code>` and `gtin:<14 digits>`."""

import re
from collections.abc import Iterable, Sequence

from stdnum import ean

from prodsynth.records import Claim, Offer, Record
from prodsynth.synthesis.text import plain

CATALOG_PREFIX = "catalog:"
MAX_KEYS = 8  # bounds the work that one offer causes
_CODE_LENGTHS = range(2, 41)
_GTIN = re.compile(r"(?<![\w.])(?:[0-9]{12,14}|[0-9]{8})(?![\w+])")
_MANGLED_NUMBER = re.compile(r"\d[.,]\d+e\+?\d+", re.IGNORECASE)


class KeyAttributes(Record, frozen=True):
    """The catalog attributes that identify a product of one category."""

    codes: tuple[str, ...] = ()  # part numbers or models, best first
    gtins: tuple[str, ...] = ()


class KeyModel(Record, frozen=True):
    attributes: dict[str, KeyAttributes]  # by category
    products: dict[str, str]  # key -> the one catalog product that has it


def gtin_keys(value: str) -> list[str]:
    """A key for each GTIN in the value whose check digit is right."""
    numbers = _GTIN.findall(value) or _GTIN.findall(re.sub(r"[ -]", "", value))
    return [f"gtin:{number.zfill(14)}" for number in numbers if number.strip("0") and ean.is_valid(number)]


def code_keys(category: str, value: str) -> list[str]:
    """A key for a part number or model. Text without a digit is a product line or a placeholder."""
    code = plain(value)
    has_digit = any(character in "123456789" for character in code)
    usable = has_digit and len(code) in _CODE_LENGTHS and not _MANGLED_NUMBER.fullmatch(value)
    return [f"code:{category}:{code}"] if usable else []


def keys_of(category: str, codes: Iterable[str], gtins: Iterable[str]) -> list[str]:
    keys = [key for value in codes for key in code_keys(category, value)]
    keys += [key for value in gtins for key in gtin_keys(value)]
    return list(dict.fromkeys(keys))


class KeyFinder:
    def __init__(self, model: KeyModel) -> None:
        self._model = model

    def __call__(self, offer: Offer, category: str, renamed: Sequence[Claim], match: str | None) -> tuple[str, ...]:
        """The offer's keys, best first. `match` is the catalog product that it is known to sell."""
        attributes = self._model.attributes.get(category, KeyAttributes())
        # Only the best name counts: a weaker one often holds a code of another grain.
        codes = [value for attribute in attributes.codes for value in _values(renamed, attribute)[:1]]
        gtins = [value for attribute in attributes.gtins for value in _values(renamed, attribute)]
        keys = keys_of(category, [*codes, offer.mpn or ""], [offer.gtin or "", *gtins])
        known = (self._model.products[key] for key in keys if key in self._model.products)
        product_id = match or next(known, None)
        home = [CATALOG_PREFIX + product_id] if product_id else []
        return (*home, *keys)[:MAX_KEYS]


def _values(claims: Sequence[Claim], attribute: str) -> list[str]:
    stated = (claim for claim in claims if claim.attribute == attribute)
    return [claim.value for claim in sorted(stated, key=lambda claim: (-claim.weight, claim.value))]
