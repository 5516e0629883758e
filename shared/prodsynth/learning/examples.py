"""Sort offers into merchant-categories, the unit that learning fans out over."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from prodsynth.learning.groundwork import Groundwork
from prodsynth.learning.held_out import refs_of
from prodsynth.records import CatalogProduct, Offer, Record
from prodsynth.synthesis.categories.categorize import Categorizer
from prodsynth.work.spread import Spread, batches, in_turn

OFFERS_PER_BATCH = 2_000
MAX_UNMATCHED = 300  # for each group


class Example(Record, frozen=True):
    offer: Offer
    product_id: str | None  # the catalog product that it is matched to


class Group(Record, frozen=True):
    merchant: str
    category: str
    examples: tuple[Example, ...]  # sorted by offer id


def group_examples(
    groundwork: Groundwork, catalog: Sequence[CatalogProduct], offers: Sequence[Offer], spread: Spread = in_turn
) -> list[Group]:
    """Each group holds its matched offers and a sample of the others. No offer may come twice."""
    product_ids = {(match.merchant, match.offer_id): match.product_id for match in groundwork.history}
    categories = {product.id: product.category for product in catalog}
    categorize = Categorizer(groundwork.categories)
    matched: dict[tuple[str, str], list[Example]] = defaultdict(list)
    unmatched: dict[tuple[str, str], list[Example]] = defaultdict(list)
    held = refs_of(groundwork.held_out)
    others = []
    for offer in offers:
        if product_id := product_ids.get(offer.ref):
            matched[offer.merchant, categories[product_id]].append(Example(offer, product_id))
        elif offer.ref not in held:
            others.append(offer)
    placed = spread(lambda batch: list(map(categorize, batch)), batches(others, OFFERS_PER_BATCH))
    for offer, category in zip(others, chain.from_iterable(placed), strict=True):
        if category:
            unmatched[offer.merchant, category].append(Example(offer, None))
    return [
        Group(*group, tuple(sorted(matched[group] + _sample(unmatched[group]), key=lambda example: example.offer.id)))
        for group in sorted(matched.keys() | unmatched.keys())
    ]


def _sample(examples: list[Example]) -> list[Example]:
    """The offers whose ids hash lowest, which are the same in any order of arrival."""
    return sorted(examples, key=lambda example: hashlib.sha256(example.offer.id.encode()).digest())[:MAX_UNMATCHED]
