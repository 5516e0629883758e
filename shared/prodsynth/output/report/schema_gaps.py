"""Attributes that merchants often state and that the catalog's schema has no place for."""

from collections import defaultdict

from msgspec import Struct

from prodsynth.output.report import limits
from prodsynth.output.report.names import Vocabularies, examples_of
from prodsynth.records import RunResult
from prodsynth.text.terms import plain

COMMON_SHARE = 0.1  # of a merchant's offers in a category


class Gap(Struct):
    category: str
    name: str
    offers: int
    merchants: int
    examples: list[str]


def gaps_by_merchant(result: RunResult, vocabularies: Vocabularies) -> dict[str, list[Gap]]:
    mapped = {(c.merchant, c.category, plain(c.merchant_attribute)) for c in result.correspondences if c.accepted}
    schemas = {category: set(map(plain, attributes)) for category, attributes in result.schemas.items()}
    gaps: dict[str, list[Gap]] = defaultdict(list)
    for (merchant, category), vocabulary in vocabularies.items():
        for name, use in vocabulary.names.items():
            if use.offers < max(2, COMMON_SHARE * vocabulary.offers) or 2 * use.read >= use.offers:
                continue
            if name not in schemas.get(category, ()) and (merchant, category, name) not in mapped:
                gaps[merchant].append(Gap(category, limits.clipped(use.spelling), use.offers, 1, use.examples))
    return {merchant: sorted(own, key=_rank) for merchant, own in gaps.items()}


def gaps_across_merchants(by_merchant: dict[str, list[Gap]]) -> list[Gap]:
    alike: dict[tuple[str, str], list[Gap]] = defaultdict(list)
    for gaps in by_merchant.values():
        for gap in gaps:
            alike[gap.category, plain(gap.name)].append(gap)
    return sorted(map(_merged, alike.values()), key=_rank)[: limits.SCHEMA_GAPS]


def _merged(gaps: list[Gap]) -> Gap:
    examples = examples_of([value for gap in gaps for value in gap.examples])
    return Gap(gaps[0].category, gaps[0].name, sum(gap.offers for gap in gaps), len(gaps), examples)


def _rank(gap: Gap) -> tuple[int, int, str, str]:
    return -gap.merchants, -gap.offers, gap.category, gap.name
