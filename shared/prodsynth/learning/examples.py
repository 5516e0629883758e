"""Sort offers into merchant-categories, the unit that learning fans out over."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence

from prodsynth.learning.groundwork import Groundwork
from prodsynth.learning.held_out import refs_of
from prodsynth.records import CatalogProduct, Offer, Record
from prodsynth.synthesis.categories import Categorizer

MAX_UNMATCHED = 300  # for each group


class Example(Record, frozen=True):
    offer: Offer
    product_id: str | None  # the catalog product that it is matched to


class Group(Record, frozen=True):
    merchant: str
    category: str
    examples: tuple[Example, ...]  # sorted by offer id


def group_examples(groundwork: Groundwork, catalog: Sequence[CatalogProduct], offers: Iterable[Offer]) -> list[Group]:
    """Each group holds its matched offers and a sample of the others. No offer may come twice."""
    product_ids = {(match.merchant, match.offer_id): match.product_id for match in groundwork.history}
    categories = {product.id: product.category for product in catalog}
    categorize = Categorizer(groundwork.categories)
    matched: dict[tuple[str, str], list[Example]] = defaultdict(list)
    unmatched: dict[tuple[str, str], list[Example]] = defaultdict(list)
    held = refs_of(groundwork.held_out)
    for offer in offers:
        if offer.ref in held:
            continue
        if product_id := product_ids.get(offer.ref):
            matched[offer.merchant, categories[product_id]].append(Example(offer, product_id))
        elif category := categorize(offer):
            others = unmatched[offer.merchant, category]
            others.append(Example(offer, None))
            if len(others) >= 2 * MAX_UNMATCHED:
                others[:] = _sample(others)
    return [
        Group(*group, tuple(sorted(matched[group] + _sample(unmatched[group]), key=lambda example: example.offer.id)))
        for group in sorted(matched.keys() | unmatched.keys())
    ]


def _sample(examples: list[Example]) -> list[Example]:
    """The offers whose ids hash lowest, which are the same in any order of arrival."""
    return sorted(examples, key=lambda example: hashlib.sha256(example.offer.id.encode()).digest())[:MAX_UNMATCHED]
