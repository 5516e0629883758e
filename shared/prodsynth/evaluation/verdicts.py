"""Compare each hidden product with the new product that its offers became."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from prodsynth.evaluation.intervals import Tally
from prodsynth.evaluation.split import Split
from prodsynth.records import CatalogProduct, Offer, OfferRef, Product, RunResult
from prodsynth.synthesis.values.agreement import agree as agree
from prodsynth.synthesis.values.conversions import is_placeholder
from prodsynth.text.quantities import flag
from prodsynth.text.terms import pairs_of, plain

_BARE_NUMBER = re.compile(r"[0-9]{1,3}")


class Verdict(NamedTuple):
    value: str
    confidence: float
    right: bool | None  # None if the hidden product has no value to compare with


class Comparison(NamedTuple):
    hidden: CatalogProduct  # without its placeholders
    new_id: str | None
    offers: int  # linked to the hidden product, or part of the new one
    verdicts: dict[str, Verdict]  # by attribute
    stated: set[str]  # the hidden product's attributes that its offers can be seen to state
    pair_precision: Tally
    pair_recall: Tally


def compare(split: Split, result: RunResult) -> list[Comparison]:
    """One for each hidden product that has offers, by id."""
    products = {product.id: product for product in result.products}
    offers = {offer.ref: offer for offer in result.offers}
    placed = {
        (outcome.merchant or "", outcome.id or ""): outcome.product_id
        for outcome in result.outcomes
        if outcome.product_id
    }
    linked: dict[str, list[OfferRef]] = defaultdict(list)
    for ref, product_id in split.links.items():
        if product_id in split.hidden:
            linked[product_id].append(ref)
    # A wrong pair of two hidden products' offers is met twice, so each of them takes half of it.
    weights: dict[str, float] = defaultdict(float)
    for ref in placed.keys() & split.links.keys():
        weights[placed[ref]] += 0.5 if split.links[ref] in split.hidden else 1
    comparisons = []
    for product_id, refs in sorted(linked.items()):
        hidden = _without_placeholders(split.hidden[product_id])
        product_ids = Counter(placed[ref] for ref in refs if ref in placed)
        new = _main_product(product_ids, products)
        own = {*refs, *((listing.merchant, listing.id) for listing in (new.offers if new else ()))}
        together = sum(map(_pairs, product_ids.values()))
        wrong = sum(count * (weights[made] - count / 2) for made, count in product_ids.items())
        comparisons.append(
            Comparison(
                hidden=hidden,
                new_id=new.id if new else None,
                offers=len(own),
                verdicts=_judge(new, hidden) if new else {},
                stated=_stated(hidden, (offers[ref] for ref in own)),
                pair_precision=(together, together + wrong),
                pair_recall=(together, _pairs(len(refs))),
            )
        )
    return comparisons


def _pairs(offers: int) -> int:
    return offers * (offers - 1) // 2


def _without_placeholders(product: CatalogProduct) -> CatalogProduct:
    known = {
        name: value
        for name, value in product.attributes.items()
        if flag(value) is not None or not is_placeholder(value)
    }
    return CatalogProduct(product.id, product.category, product.title, known)


def _main_product(product_ids: Counter[str], products: Mapping[str, Product]) -> Product | None:
    new = [products[product_id] for product_id in product_ids if product_id in products]
    return min(new, key=lambda product: (-product_ids[product.id], -len(product.offers), product.id), default=None)


def _judge(new: Product, hidden: CatalogProduct) -> dict[str, Verdict]:
    expected = hidden.attributes
    return {
        name: Verdict(value, new.evidence[name].confidence, agree(value, expected[name]) if name in expected else None)
        for name, value in new.attributes.items()
    }


def _stated(hidden: CatalogProduct, offers: Iterable[Offer]) -> set[str]:
    """Told without the model, so that a worse model cannot shrink what it is measured against."""
    pairs = {pair for offer in offers for pair in pairs_of(offer)}
    names = {plain(name) for name, _ in pairs}
    values = {value for _, value in pairs if _is_telling(value)}
    return {
        name
        for name, expected in hidden.attributes.items()
        if plain(name) in names or (_is_telling(expected) and any(agree(value, expected) for value in values))
    }


def _is_telling(value: str) -> bool:
    """A yes or a small number could belong to any attribute."""
    return flag(value) is None and not _BARE_NUMBER.fullmatch(value)
