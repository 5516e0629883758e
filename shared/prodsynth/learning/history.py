"""Derive matches from the identifiers that offers share with the catalog."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain

from prodsynth.records import CatalogProduct, Match, Offer
from prodsynth.synthesis.identity.keys import GTIN_PREFIX, KeyModel, code_key
from prodsynth.synthesis.identity.mentions import OF_ANOTHER_PRODUCT, MentionReader
from prodsynth.synthesis.identity.variants import read_variant
from prodsynth.text.packs import pack_size
from prodsynth.text.terms import plain
from prodsynth.work.spread import Spread, batches, in_turn

MAX_TRIED = 1500  # offers of each merchant
OFFERS_PER_BATCH = 500
IDENTIFIER_LENGTHS = range(5, 25)


def in_hash_order(offers: Iterable[Offer]) -> list[Offer]:
    """A shuffle that is the same in any order of arrival."""
    return sorted(offers, key=lambda offer: hashlib.sha256(repr(offer.ref).encode()).digest())


def first_of_each_merchant(offers: Iterable[Offer], limit: int) -> list[Offer]:
    seen: Counter[str] = Counter()
    first = []
    for offer in in_hash_order(offers):
        seen[offer.merchant] += 1
        if seen[offer.merchant] <= limit:
            first.append(offer)
    return first


def derive_matches(
    model: KeyModel, products: Mapping[str, CatalogProduct], offers: Sequence[Offer], spread: Spread = in_turn
) -> list[Match]:
    """A match for each offer whose identifiers name exactly one catalog product."""
    read = MentionReader(model)

    def derive(batch: Sequence[Offer]) -> list[Match]:
        named = ((offer, _products_named(model, products, offer, read)) for offer in batch)
        return [Match(offer.merchant, offer.id, ids.pop()) for offer, ids in named if len(ids) == 1]

    derived = chain.from_iterable(spread(derive, batches(offers, OFFERS_PER_BATCH)))
    return sorted(derived, key=lambda match: (match.merchant, match.offer_id))


def _products_named(
    model: KeyModel, products: Mapping[str, CatalogProduct], offer: Offer, read: MentionReader
) -> set[str]:
    if pack_size(offer.title) > 1 or (reading := read(offer)).accessory:
        return set()
    brand = reading.brand.name
    by_gtin = _owners(model, reading.gtins)
    by_code = _owners(model, (code_key(brand, code) for code in reading.codes))
    brandless = _owners(model, (code_key("", code) for code in reading.codes)) if brand and not by_code else set()
    by_code |= {one for one in brandless if not model.attributes[products[one].category].brand}
    named = by_gtin & by_code if by_gtin and by_code else by_gtin or by_code
    named = named or _owners(model, _keys_in_any_value(offer, brand))
    if not by_gtin and named and (variants := model.attributes[products[min(named)].category].variants):
        variant = read_variant(variants, offer.title, ())
        named &= _owners(model, (code_key(brand, code) + variant for code in reading.codes if variant))
    return named


def _owners(model: KeyModel, keys: Iterable[str]) -> set[str]:
    return {product for key in keys for product in model.products.get(key, ())}


@lru_cache(maxsize=1 << 16)
def _is_own(name: str) -> bool:
    return not OF_ANOTHER_PRODUCT.search(plain(name))


def _keys_in_any_value(offer: Offer, brand: str) -> Iterator[str]:
    """Before there is history, nothing says what a merchant calls its identifiers."""
    for name, value in offer.attributes:
        if len(value) in IDENTIFIER_LENGTHS and _is_own(name):
            if (text := plain(value)).isdigit():
                yield GTIN_PREFIX + text.zfill(14)
            elif brand and len(text) in IDENTIFIER_LENGTHS:
                yield code_key(brand, text)
