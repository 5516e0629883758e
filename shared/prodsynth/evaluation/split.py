"""Choose the catalog products to hide, and take out of the inputs everything that tells of them."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from prodsynth.errors import InputError
from prodsynth.records import CatalogProduct, Match, Offer, OfferRef

MIN_PRODUCTS = 5  # with offers: hidden, and as many again to learn from

Owners = Mapping[str, Sequence[str]]  # key -> the catalog products that have it


class Split(NamedTuple):
    catalog: list[CatalogProduct]  # what learning may see
    matches: list[Match]  # likewise
    hidden: dict[str, CatalogProduct]
    links: dict[OfferRef, str]  # the truth, for hidden and visible products; duplicates go by one id


def usable_links(
    matches: Iterable[Match], catalog: Sequence[CatalogProduct], offers: Sequence[Offer]
) -> dict[OfferRef, str]:
    """The offers that are matched to exactly one catalog product."""
    ids, refs = {product.id for product in catalog}, {offer.ref for offer in offers}
    named: dict[OfferRef, set[str]] = defaultdict(set)
    for match in matches:
        if match.product_id in ids and (match.merchant, match.offer_id) in refs:
            named[match.merchant, match.offer_id].add(match.product_id)
    return {ref: min(products) for ref, products in sorted(named.items()) if len(products) == 1}


def hide(
    catalog: Sequence[CatalogProduct],
    matches: Sequence[Match],
    links: Mapping[OfferRef, str],
    owners: Owners,
    *,
    share: float,
    seed: int,
) -> Split:
    """Hide `share` of the products that have offers, each with all the products that share a key with it."""
    keys = _keys_by_product(catalog, owners)
    links = _under_one_id(links, keys)
    linked = set(links.values())
    hidden = _choose(_families(catalog, keys), linked, round(share * len(linked)), seed)
    _require_enough(len(linked), len(linked & hidden.keys()), share)
    told = {(match.merchant, match.offer_id) for match in matches if match.product_id in hidden}
    return Split(
        [product for product in catalog if product.id not in hidden],
        [match for match in matches if (match.merchant, match.offer_id) not in told],
        hidden,
        links,
    )


def _keys_by_product(catalog: Sequence[CatalogProduct], owners: Owners) -> dict[str, frozenset[str]]:
    """A product without keys goes by its whole record, so that its copies are still found."""
    keys: dict[str, set[str]] = defaultdict(set)
    for key, products in owners.items():
        for product_id in products:
            keys[product_id].add(key)
    return {
        product.id: frozenset(keys.get(product.id) or {repr((product.title, sorted(product.attributes.items())))})
        for product in catalog
    }


def _under_one_id(links: Mapping[OfferRef, str], keys: Mapping[str, frozenset[str]]) -> dict[OfferRef, str]:
    first = {keys[product_id]: product_id for product_id in sorted(set(links.values()), reverse=True)}
    return {ref: first[keys[product_id]] for ref, product_id in links.items()}


def _families(catalog: Sequence[CatalogProduct], keys: Mapping[str, frozenset[str]]) -> list[list[CatalogProduct]]:
    """The products that shared keys connect, each family's lowest id first."""
    holders: dict[str, list[CatalogProduct]] = defaultdict(list)
    for product in catalog:
        for key in keys[product.id]:
            holders[key].append(product)
    families = []
    seen: set[str] = set()
    for product in sorted(catalog, key=lambda product: product.id):
        family, waiting = [], [product]
        while waiting:
            if (member := waiting.pop()).id not in seen:
                seen.add(member.id)
                family.append(member)
                waiting += [other for key in keys[member.id] for other in holders.pop(key, ())]
        if family:
            families.append(family)
    return families


def _choose(
    families: Sequence[Sequence[CatalogProduct]], linked: set[str], wanted: int, seed: int
) -> dict[str, CatalogProduct]:
    """Each category keeps a product with offers: without one it has no schema and no history."""
    left = Counter(product.category for family in families for product in family if product.id in linked)
    hidden: list[CatalogProduct] = []
    for family in sorted(families, key=lambda family: hashlib.sha256(f"{seed}:{family[0].id}".encode()).digest()):
        taken = Counter(product.category for product in family if product.id in linked)
        if 0 < taken.total() <= wanted and all(left[category] > count for category, count in taken.items()):
            hidden += family
            wanted -= taken.total()
            left.subtract(taken)
    return {product.id: product for product in sorted(hidden, key=lambda product: product.id)}


def _require_enough(linked: int, hidden: int, share: float) -> None:
    if linked < 2 * MIN_PRODUCTS:
        raise InputError(
            f"too little history to evaluate: it takes {2 * MIN_PRODUCTS} catalog products with offers in the feeds, "
            f"and there are {linked}; give more matches, or the feeds that hold the matched offers"
        )
    if min(hidden, linked - hidden) < MIN_PRODUCTS:
        raise InputError(
            f"too little history to evaluate: --hide {share:g} hides {hidden} of the {linked} catalog products with "
            f"offers, and at least {MIN_PRODUCTS} must be hidden and {MIN_PRODUCTS} left, one in each category; "
            "change --hide or give more matches"
        )
