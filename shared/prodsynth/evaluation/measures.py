"""Add comparisons up to the figures of section 5.1 of the paper, and to a curve over confidence."""

from collections import defaultdict
from collections.abc import Sequence

from prodsynth.evaluation.figures import AttributeFigures, CurvePoint, Figures, Mistake, Suggestion
from prodsynth.evaluation.intervals import Tally, rate
from prodsynth.evaluation.verdicts import Comparison

OFFER_RANGES = {"1": 1, "2-4": 2, "5-9": 5, "10+": 10}  # name -> where it starts
THRESHOLDS = tuple(percent / 100 for percent in (*range(0, 90, 5), *range(90, 100)))
MIN_JUDGED = 30  # values behind a suggestion
MISTAKES_SHOWN = 3


def at_confidence(comparisons: Sequence[Comparison], minimum: float) -> list[Comparison]:
    return [
        one._replace(
            verdicts={name: verdict for name, verdict in one.verdicts.items() if verdict.confidence >= minimum}
        )
        for one in comparisons
    ]


def figures(name: str, comparisons: Sequence[Comparison], seed: int) -> Figures:
    values = sum(len(one.verdicts) for one in comparisons)
    precision = rate(map(_right_values, comparisons), seed)
    return Figures(
        name=name,
        products=len(comparisons),
        offers=sum(one.offers for one in comparisons),
        values=values,
        unjudged_values=values - precision.whole,
        found=rate(((one.new_id is not None, 1) for one in comparisons), seed),
        attribute_precision=precision,
        product_precision=rate(map(_faultless, comparisons), seed),
        attribute_recall=rate(((len(one.stated & one.verdicts.keys()), len(one.stated)) for one in comparisons), seed),
        catalog_recall=rate(((_right_values(one)[0], len(one.hidden.attributes)) for one in comparisons), seed),
        cluster_precision=rate((one.pair_precision for one in comparisons), seed),
        cluster_recall=rate((one.pair_recall for one in comparisons), seed),
    )


def by_category(comparisons: Sequence[Comparison], seed: int) -> list[Figures]:
    groups: dict[str, list[Comparison]] = defaultdict(list)
    for one in comparisons:
        groups[one.hidden.category].append(one)
    found = [figures(category, group, seed) for category, group in groups.items()]
    return sorted(found, key=lambda row: (-row.products, row.name))


def by_offers(comparisons: Sequence[Comparison], seed: int) -> list[Figures]:
    groups: dict[str, list[Comparison]] = {name: [] for name in OFFER_RANGES}
    for one in comparisons:
        groups[[name for name, start in OFFER_RANGES.items() if start <= one.offers][-1]].append(one)
    return [figures(name, group, seed) for name, group in groups.items() if group]


def by_attribute(comparisons: Sequence[Comparison], seed: int) -> list[AttributeFigures]:
    groups: dict[tuple[str, str], list[Comparison]] = defaultdict(list)
    for one in comparisons:
        for attribute in one.verdicts.keys() | one.hidden.attributes.keys():
            groups[one.hidden.category, attribute].append(one)
    found = [_attribute_figures(*key, groups[key], seed) for key in sorted(groups)]
    return sorted(found, key=lambda row: row.precision.part - row.precision.whole)


def curve(comparisons: Sequence[Comparison], seed: int) -> list[CurvePoint]:
    points = []
    for threshold in THRESHOLDS:
        kept = at_confidence(comparisons, threshold)
        coverage = ((len(some.verdicts), len(one.verdicts)) for some, one in zip(kept, comparisons, strict=True))
        precision, faultless = rate(map(_right_values, kept), seed), rate(map(_faultless, kept), seed)
        points.append(CurvePoint(threshold, precision, faultless, rate(coverage, seed)))
    return points


def suggest(points: Sequence[CurvePoint], wanted: float) -> Suggestion:
    for point in points:
        precision = point.precision
        if precision.whole >= MIN_JUDGED and precision.part / precision.whole >= wanted:
            return Suggestion(wanted, point, assured=(precision.low or 0) >= wanted)
    return Suggestion(wanted, None, assured=False)


def _right_values(comparison: Comparison) -> Tally:
    judged = [verdict.right for verdict in comparison.verdicts.values() if verdict.right is not None]
    return sum(judged), len(judged)


def _faultless(comparison: Comparison) -> Tally:
    right, judged = _right_values(comparison)
    return (right == judged, 1) if judged else (0, 0)


def _attribute_figures(category: str, attribute: str, comparisons: Sequence[Comparison], seed: int) -> AttributeFigures:
    expecting = [one for one in comparisons if attribute in one.hidden.attributes]
    judged = [(one, one.verdicts[attribute]) for one in expecting if attribute in one.verdicts]
    right = [(bool(verdict.right), 1) for _, verdict in judged]
    mistakes = [
        Mistake(one.hidden.id, one.new_id or "", verdict.value, one.hidden.attributes[attribute])
        for one, verdict in judged
        if not verdict.right
    ]
    return AttributeFigures(
        category=category,
        attribute=attribute,
        unjudged_values=len(comparisons) - len(expecting),
        precision=rate(right, seed),
        catalog_recall=rate([*right, *[(0, 1)] * (len(expecting) - len(judged))], seed),
        mistakes=mistakes[:MISTAKES_SHOWN],
    )
