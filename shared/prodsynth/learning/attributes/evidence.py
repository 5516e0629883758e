"""Measure one merchant-category. This is the step that the state machine fans out."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from prodsynth.learning.attributes.agreement import Tallies, tally, values_by_name
from prodsynth.learning.attributes.bags import Bags, Similarities, bags_of, compare, product_bags
from prodsynth.learning.examples import Example, Group
from prodsynth.records import CatalogProduct, Record
from prodsynth.settings import Settings
from prodsynth.text.terms import pairs_of, plain

SAMPLE_VALUES = 10  # for each name
SAMPLE_CHARACTERS = 80


class Evidence(Record, frozen=True):
    """Merchant attributes go by their plain names. The default matcher needs no bags, and the others no tallies."""

    merchant: str
    category: str
    spellings: dict[str, str]  # each attribute of the group, matched or not, as the merchant writes it
    product_ids: tuple[str, ...]  # the matched products
    bags: Bags = {}  # of the matched offers
    similarities: Similarities = {}
    tallies: Tallies = {}
    compared: dict[str, int] = {}  # name -> matched products that have it
    samples: dict[str, dict[str, int]] = {}  # name -> its commonest values, matched or not -> offers


def measure(group: Group, products: Mapping[str, CatalogProduct], settings: Settings) -> Evidence:
    """`products` are the group's category's, by id."""
    names = {name for example in group.examples for name, _ in pairs_of(example.offer)}
    spellings = {plain(name): name for name in sorted(names, reverse=True)}
    matched = [example for example in group.examples if example.product_id]
    product_ids = tuple(sorted({example.product_id for example in matched if example.product_id}))
    if settings.matcher == "default":
        tallies, compared = tally(matched, products)
        samples = _samples(group.examples)
        return Evidence(
            group.merchant, group.category, spellings, product_ids, tallies=tallies, compared=compared, samples=samples
        )
    bags = bags_of((plain(name), value) for example in matched for name, value in pairs_of(example.offer))
    similarities = compare(bags, product_bags(products[product_id] for product_id in product_ids))
    return Evidence(group.merchant, group.category, spellings, product_ids, bags, similarities)


def _samples(examples: Sequence[Example]) -> dict[str, dict[str, int]]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for example in examples:
        for name, value in values_by_name(example).items():
            counts[name][value[:SAMPLE_CHARACTERS]] += 1

    def rank(item: tuple[str, int]) -> tuple[int, int, str]:
        return -item[1], zlib.crc32(item[0].encode()), item[0]

    return {name: dict(sorted(counts[name].items(), key=rank)[:SAMPLE_VALUES]) for name in sorted(counts)}
