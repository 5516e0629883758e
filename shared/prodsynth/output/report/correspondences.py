"""The correspondences in the order in which to review them, and the makings of overrides.csv.

The CSV is spelled out here and the page only joins its lines, so the rule that keeps cells from running as formulas
exists once.
"""

from collections import Counter, defaultdict

from msgspec import Struct
from msgspec.structs import astuple

from prodsynth.output.report import limits
from prodsynth.output.report.names import NameUse, Vocabularies, examples_of
from prodsynth.records import Correspondence, Override, RunResult
from prodsynth.text.spreadsheets import csv_line
from prodsynth.text.terms import plain

SURE_FROM = 0.9  # an accepted correspondence with a lower score is doubtful
POSSIBLE_FROM = 0.3  # and so is one that was not accepted, from this score up

Subject = tuple[str, str, str, str]
_UNUSED = NameUse("", 0, 0, [])


class CorrespondenceView(Struct):
    merchant: str
    category: str
    name: str
    attribute: str
    score: float
    accepted: bool
    doubtful: bool
    offers: int
    examples: list[str]
    catalog_examples: list[str]
    verdict: str | None  # from the overrides that the run applied
    line_end: str  # its line in overrides.csv, after the action


class Review(Struct):
    correspondences: list[CorrespondenceView]
    doubtful: int
    header: str
    kept_lines: list[str]  # the applied overrides that are no verdict on a listed correspondence


def review_of(result: RunResult, vocabularies: Vocabularies) -> Review:
    verdicts = {_subject(row): row.action for row in result.overrides if _is_verdict(row)}

    def use_of(found: Correspondence) -> NameUse:
        vocabulary = vocabularies.get((found.merchant, found.category))
        return vocabulary.names.get(plain(found.merchant_attribute), _UNUSED) if vocabulary else _UNUSED

    def is_doubtful(found: Correspondence) -> bool:
        unsure = found.score < SURE_FROM if found.accepted else found.score >= POSSIBLE_FROM
        return unsure and _subject(found) not in verdicts

    ranked = sorted(result.correspondences, key=lambda c: (not is_doubtful(c), -use_of(c).offers, _subject(c)))
    listed = ranked[: limits.CORRESPONDENCES]
    usual = _usual_values(result)
    views = [
        CorrespondenceView(
            merchant=found.merchant,
            category=found.category,
            name=limits.clipped(found.merchant_attribute),
            attribute=found.catalog_attribute,
            score=found.score,
            accepted=found.accepted,
            doubtful=is_doubtful(found),
            offers=use_of(found).offers,
            examples=use_of(found).examples,
            catalog_examples=usual.get((found.category, found.catalog_attribute), []),
            verdict=verdicts.get(_subject(found)),
            line_end=_line_end(found),
        )
        for found in listed
    ]
    subjects = set(map(_subject, listed))
    kept = [csv_line(astuple(row)) for row in result.overrides if not (_is_verdict(row) and _subject(row) in subjects)]
    return Review(views, sum(map(is_doubtful, ranked)), csv_line(Override.__struct_fields__), kept)


def _is_verdict(row: Override) -> bool:
    return row.action in ("accept", "reject")


def _subject(row: Correspondence | Override) -> Subject:
    return row.merchant, row.category, plain(row.merchant_attribute), row.catalog_attribute


def _usual_values(result: RunResult) -> dict[tuple[str, str], list[str]]:
    """By category and attribute, the commonest values among the new products."""
    values: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for product in result.products:
        for attribute, value in product.attributes.items():
            values[product.category, attribute][value] += 1
    return {
        key: examples_of([value for value, _ in counts.most_common(limits.EXAMPLES)]) for key, counts in values.items()
    }


def _line_end(found: Correspondence) -> str:
    row = Override("accept", found.merchant, found.category, found.merchant_attribute, found.catalog_attribute)
    return csv_line(astuple(row)).removeprefix(row.action)
