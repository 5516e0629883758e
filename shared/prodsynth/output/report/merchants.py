"""What became of each merchant's rows, and what went wrong."""

from collections import Counter, defaultdict

from msgspec import Struct

from prodsynth.output.report import limits
from prodsynth.output.report.problems import Ending, Problem, Source, problems_of
from prodsynth.output.report.schema_gaps import Gap
from prodsynth.records import Status


class MerchantView(Struct):
    name: str
    rows: int
    statuses: dict[Status, int]
    problems: list[Problem]
    gaps: list[Gap]
    gap_count: int


def merchant_views(endings: Counter[Ending], gaps: dict[str, list[Gap]]) -> list[MerchantView]:
    """The largest first."""
    statuses: dict[str, Counter[Status]] = defaultdict(Counter)
    reasons: dict[str, list[tuple[Source, str, int]]] = defaultdict(list)
    for ending, count in endings.items():
        statuses[ending.merchant][ending.status] += count
        if ending.reason:
            reasons[ending.merchant].append((ending.source, ending.reason, count))
        if ending.page_problem:
            reasons[ending.merchant].append(("page", ending.page_problem, count))
    names = sorted(statuses, key=lambda name: (-statuses[name].total(), name))[: limits.MERCHANTS]
    return [
        MerchantView(
            name=name,
            rows=statuses[name].total(),
            statuses=dict(statuses[name]),
            problems=problems_of(reasons[name]),
            gaps=gaps.get(name, [])[: limits.UNMAPPED_NAMES],
            gap_count=len(gaps.get(name, [])),
        )
        for name in names
    ]
