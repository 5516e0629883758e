"""Derive matches from the identifiers that offers share with the catalog."""

import hashlib
from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence

from prodsynth.records import CatalogProduct, Match, Offer, OfferRef
from prodsynth.synthesis.keys import KeyModel, code_key, gtin_keys
from prodsynth.synthesis.mentions import MentionReader

MAX_TRIED = 1500  # offers of each merchant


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
    model: KeyModel, products: Mapping[str, CatalogProduct], offers: Sequence[Offer], given: Container[OfferRef]
) -> list[Match]:
    """A match for each other offer whose identifiers name exactly one catalog product."""
    read = MentionReader(model)
    derived = []
    for offer in offers:
        if offer.ref not in given and not (reading := read(offer)).accessory:
            keys = [*reading.gtins, *gtin_keys(offer.gtin or "")]
            keys += [code_key(reading.brand.name, code) for code in reading.codes]
            named = {product for key in keys for product in model.products.get(key, ()) if product in products}
            if len(named) == 1:
                derived.append(Match(offer.merchant, offer.id, named.pop()))
    return sorted(derived, key=lambda match: (match.merchant, match.offer_id))
