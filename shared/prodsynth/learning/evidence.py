"""Measure one merchant-category. This is the step that the state machine fans out."""

from collections.abc import Mapping

from prodsynth.learning.bags import Bags, Similarities, bags_of, compare, product_bags
from prodsynth.learning.examples import Group
from prodsynth.records import CatalogProduct, Record
from prodsynth.settings import Settings
from prodsynth.synthesis.text import pairs_of, plain


class Evidence(Record, frozen=True):
    """Merchant attributes go by their plain names."""

    merchant: str
    category: str
    spellings: dict[str, str]  # each attribute of the group, matched or not, as the merchant writes it
    product_ids: tuple[str, ...]  # the matched products
    bags: Bags  # of the matched offers
    similarities: Similarities


def measure(group: Group, products: Mapping[str, CatalogProduct], settings: Settings) -> Evidence:
    """`products` are the group's category's, by id."""
    names = {name for example in group.examples for name, _ in pairs_of(example.offer)}
    matched = [example for example in group.examples if example.product_id]
    product_ids = tuple(sorted({example.product_id for example in matched if example.product_id}))
    bags = bags_of((plain(name), value) for example in matched for name, value in pairs_of(example.offer))
    return Evidence(
        merchant=group.merchant,
        category=group.category,
        spellings={plain(name): name for name in sorted(names, reverse=True)},
        product_ids=product_ids,
        bags=bags,
        similarities=compare(bags, product_bags(products[product_id] for product_id in product_ids)),
    )
