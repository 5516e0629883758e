"""The keys that identify a product: `catalog:<id>`, `gtin:<14 digits>`, `code:<brand>:<code>` and `values:<...>`.

An offer with none of those has a key `text:<digest>`, which only its exact copies share.

A key may end in marks, each after a "|", for a configuration or a pack size. No key names a category, so a product
survives a few miscategorised offers.
"""

import re
from collections.abc import Collection, Mapping, Sequence

from prodsynth.records import Identifiers, Record
from prodsynth.text.gtins import gtins_in
from prodsynth.text.terms import plain
from prodsynth.text.tokens import tokens_of
from prodsynth.text.words import outline, words_of

CATALOG_PREFIX = "catalog:"
GTIN_PREFIX = "gtin:"
CODE_PREFIX = "code:"
VALUES_PREFIX = "values:"
TEXT_PREFIX = "text:"
MARK = "|"
VARIANT_PREFIX = "variant:"
FACTS = "facts"  # the trait that lists an offer's GTINs, variant and values key, with a space between
GTIN = "gtin"  # the trait that lists its GTINs again, where its product can have no other
EXACT = "exact"  # the trait of an offer that gives its code as a part number, not as a model name
CODE_LENGTHS = range(2, 41)
_MANGLED_NUMBER = re.compile(r"\s*\d([.,]\d+e\+?|e\+)\d+\s*", re.IGNORECASE)
_LIST_SEPARATOR = re.compile(r"[,;|]| / ")
_DUMMY_CODE = re.compile(r"0+|9{6,}|1{6,}|0*123456(7(8(90?)?)?)?")


class KeyAttributes(Record, frozen=True):
    """The catalog attributes that identify a product of one category."""

    codes: tuple[str, ...] = ()  # part numbers or models; the first sets the catalog's grain
    gtins: tuple[str, ...] = ()
    brand: str | None = None
    variants: dict[str, tuple[str, ...]] = {}  # attribute -> its values, where products share a code
    split_by_gtin: bool = False  # products share a code and differ by GTIN
    one_gtin: bool = False  # a product has one GTIN, so offers with two are two products
    loose_codes: bool = False  # different products often share a title's code, so it is evidence and no key
    sells_packs: bool = False  # a pack is often the product, so a title that names one does not overrule its GTIN
    together: tuple[str, ...] = ()  # attributes that identify a product jointly, from the settings
    gtin_digits: dict[str, int] = {}  # how many each of `gtins` is usually written with
    isbns: tuple[str, ...] = ()  # the attributes among those that hold ISBNs alone


class Affixes(Record, frozen=True):
    """The words around one brand's codes."""

    prefixes: tuple[str, ...] = ()  # series names that a code is the same without
    suffixes: tuple[str, ...] = ()  # likewise
    editions: tuple[str, ...] = ()  # words after a code that make it another product's


class KeyModel(Record, frozen=True):
    """Brands and merchants' attribute names go by their plain forms."""

    attributes: dict[str, KeyAttributes]  # by category
    products: dict[str, tuple[str, ...]] = {}  # GTIN or first code's key -> the catalog products that have it
    stated: dict[str, str] = {}  # code's key -> the attribute under which several offers state it
    overused: tuple[str, ...] = ()  # keys of codes that merchants put on unrelated products
    brands: dict[str, str] = {}  # brand -> as the catalog writes it
    spellings: dict[str, str] = {}  # a way to name a brand -> the brand
    affixes: dict[str, Affixes] = {}  # by brand
    brand_names: tuple[str, ...] = ()  # merchants' attributes that were seen to hold the brand
    code_names: tuple[str, ...] = ()  # ... a code
    gtin_names: tuple[str, ...] = ()  # ... a GTIN
    common_words: dict[str, int] = {}  # a word with a digit that no brand owns, such as "1080p" -> its uses
    layouts: tuple[str, ...] = ()  # of the codes that are written in several words
    weights: dict[str, float] = {}  # feature -> what it adds to the log-odds that a candidate is the code
    reliability: dict[str, float] = {}  # "brand" or "code" -> how often the one found was the matched product's
    has_isbns: bool = False  # the catalog has books, so a GTIN of ten digits is an ISBN-10


def identifiers_in(model: KeyModel) -> dict[str, Identifiers]:
    return {category: Identifiers(one.brand, one.codes, one.gtins) for category, one in model.attributes.items()}


def gtin_keys(value: str, *, isbn10: bool = True) -> list[str]:
    return [GTIN_PREFIX + gtin for gtin in gtins_in(value, isbn10=isbn10)]


def values_key(names: Sequence[str], values: Mapping[str, str]) -> str | None:
    """None unless every one of the attributes has a value."""
    parts = ["_".join(tokens_of(values.get(name, ""))) for name in names]
    return VALUES_PREFIX + MARK.join(parts) if parts and all(parts) else None


def code_keys(brand: str, value: str, model: KeyModel | None = None) -> list[str]:
    """A key for each part number in the value. A model adds its brand spellings and series names."""
    scope = model.spellings.get(plain(brand), plain(brand)) if model else plain(brand)
    affixes = model.affixes.get(scope) if model else None
    return [code_key(scope, core(code, affixes)) for code in codes_in(value) if is_code(code)]


def code_key(brand: str, code: str) -> str:
    """Both in their plain forms. The brand is empty when it is unknown."""
    return f"{CODE_PREFIX}{brand}:{code}"


def conflict(facts: Collection[str], others: Collection[str]) -> bool:
    """Whether both have facts of one kind, such as GTINs, and none of those is the same."""
    if not (facts and others):
        return False
    ours, theirs, shared = ({one.partition(":")[0] for one in some} for some in (facts, others, {*facts} & {*others}))
    return bool((ours & theirs) - shared)


def pack_mark(count: int) -> str:
    return f"{MARK}x{count}" if count > 1 else ""


def brand_in(key: str) -> str:
    return key.split(":")[1] if key.startswith(CODE_PREFIX) else ""


def listed(value: str) -> list[str]:
    return [] if is_mangled(value) else [item.strip() for item in _LIST_SEPARATOR.split(value)]


def codes_in(value: str) -> list[str]:
    return [code for item in listed(value) if (code := "".join(words_of(item).folded))]


def is_mangled(value: str) -> bool:
    """Whether a spreadsheet has rounded the number to a form such as 8.9012E+12."""
    return bool(_MANGLED_NUMBER.fullmatch(value))


def is_code(code: str) -> bool:
    """Text without a digit is a product line or a placeholder."""
    return len(code) in CODE_LENGTHS and not code.isalpha() and not _DUMMY_CODE.fullmatch(code)


def core(code: str, affixes: Affixes | None) -> str:
    """The code without the words that merchants add or leave out at will."""
    if affixes is None:
        return code
    while code.startswith(affixes.prefixes):
        rest = code.removeprefix(next(prefix for prefix in affixes.prefixes if code.startswith(prefix)))
        if not rest or rest.isalpha() or (rest.isdigit() and len(rest) < 3):
            break
        code = rest
    if code.endswith(affixes.suffixes):
        rests = (code.removesuffix(suffix) for suffix in affixes.suffixes)
        return next((rest for rest in rests if rest[-1:].isdigit()), code)
    return code


def contradicts(key: str, other: str) -> bool:
    """Whether two codes are of different brands, or are different codes of one kind."""
    if not brand_in(key):
        return False
    code, other_code = (text.partition(MARK)[0].rpartition(":")[2] for text in (key, other))
    related = code in other_code or other_code in code
    return not related and (brand_in(key) != brand_in(other) or outline(code) == outline(other_code))
