"""Turn verdicts on products into what the model applies, and into labels that it learns from."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from prodsynth.records import CatalogProduct, Footprints, Listing, Match, Offer, OfferRef, Override
from prodsynth.synthesis.corrections import Move, mark_of
from prodsynth.synthesis.identity.ids import NEW_PREFIX, new_product_id
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, TEXT_PREFIX
from prodsynth.synthesis.verdicts import Verdict
from prodsynth.text.terms import plain

Categories = Mapping[str, str]  # of the catalog's products


def verdicts_of(overrides: Sequence[Override]) -> dict[str, Verdict]:
    verdicts: dict[str, Verdict] = {}
    for one in overrides:
        before = verdicts.get(one.product_id, Verdict())
        if one.action in ("approve", "discard"):
            verdicts[one.product_id] = replace(before, status=one.action)
        elif one.action == "retitle":
            verdicts[one.product_id] = replace(before, title=one.value)
        elif one.action == "pin":
            verdicts[one.product_id] = replace(before, pins=before.pins | {one.catalog_attribute: one.value})
    return verdicts


def vouched_for(catalog: Sequence[CatalogProduct], overrides: Sequence[Override]) -> list[CatalogProduct]:
    """Without the products that were imported unseen, where their category has others.

    They agree with their offers whether right or wrong, so each round of learning from them would lower the bar.
    """
    approved = {name for name, verdict in verdicts_of(overrides).items() if verdict.status == "approve"}
    unseen = {one.id for one in catalog if one.id.startswith(NEW_PREFIX)} - approved
    categories = {one.category for one in catalog if one.id not in unseen}
    return [one for one in catalog if one.id not in unseen or one.category not in categories]


def merges_of(overrides: Sequence[Override]) -> dict[str, str]:
    """Each merged product's last destination. Of merges that lead in a circle, the latest is left out."""
    into: dict[str, str] = {}

    def end(name: str) -> str:
        while name in into:
            name = into[name]
        return name

    for one in overrides:
        if one.action == "merge":
            into.pop(one.product_id, None)
            if end(one.other_product_id) != one.product_id:
                into[one.product_id] = one.other_product_id
    return {name: end(name) for name in into}


def moves_of(overrides: Sequence[Override], footprints: Footprints, catalog: Categories) -> dict[str, Move]:
    categories = {one.product_id: one.category for one in overrides if one.action == "recategorise"}
    by_id = {name: Move(CATALOG_PREFIX + name, catalog[name], adopted=True) for name in footprints if name in catalog}
    by_id |= {name: Move(category=category) for name, category in categories.items() if name not in catalog}
    for name, target in merges_of(overrides).items():
        if target in catalog:
            by_id[name] = Move(CATALOG_PREFIX + target, catalog[target])
        elif footprints.get(target):
            by_id[name] = Move(_block_of(target, footprints[target]), categories.get(target, ""))
            if by_id[name].key.startswith(TEXT_PREFIX):  # such a key changes with the model
                by_id[target] = by_id[name]
    moves = dict(by_id)
    for name, move in by_id.items():
        for listing in footprints.get(name, ()):
            moves[mark_of(listing.merchant, listing.id, listing.title)] = move
            moves.setdefault(new_product_id(listing.key), move)
    return moves


def _block_of(product_id: str, listings: Sequence[Listing]) -> str:
    keys = Counter(listing.key for listing in listings)
    return max(keys, key=lambda key: (new_product_id(key) == product_id, keys[key], key))


class Judged:
    """The offers that verdicts speak of, where they still sell the same goods."""

    def __init__(self, overrides: Sequence[Override], footprints: Footprints, offers: Sequence[Offer]) -> None:
        self._titles = {offer.ref: plain(offer.title) for offer in offers} if footprints else {}
        self._footprints = footprints
        self._merges = merges_of(overrides)
        self._statuses = {name: one.status for name, one in verdicts_of(overrides).items() if name not in self._merges}

    def matches(self, catalog: Categories) -> Iterator[Match]:
        for name, target in self._merges.items():
            yield from (Match(*ref, target) for ref in self._offers(name) if target in catalog)

    def same(self, catalog: Categories) -> dict[OfferRef, str]:
        """A label for each offer of an approved or merged new product."""
        products = {name: name for name, status in self._statuses.items() if status == "approve"}
        products |= {target: target for target in self._merges.values()} | self._merges
        return {ref: label for name, label in products.items() if label not in catalog for ref in self._offers(name)}

    def with_status(self, status: str) -> dict[OfferRef, str]:
        """Each with its product's id."""
        return {ref: name for name, own in self._statuses.items() if own == status for ref in self._offers(name)}

    def _offers(self, product_id: str) -> Iterator[OfferRef]:
        for listing in self._footprints.get(product_id, ()):
            if self._titles.get(ref := (listing.merchant, listing.id)) == plain(listing.title):
                yield ref
