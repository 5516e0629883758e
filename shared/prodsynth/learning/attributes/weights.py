"""Fit the default matcher's weights to the labels that the user's own data gives."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from prodsynth.learning.attributes.signals import Sheet, merchants_best
from prodsynth.learning.fitting import Examples, fit_weights
from prodsynth.synthesis.classifier import BIAS, Floats

Signals = dict[str, Floats]

# These choose among candidates that are each plausible. The labels hold too few such ties to fit them.
COMPETITION = {"better attribute": -0.3, "better name": -0.05, "both better": -1.0}
# Log-odds for each signal: where the fit starts, and all there is with little history.
GENERAL = {
    BIAS: -5.5,
    "beyond chance": 6.0,
    "agreement": 1.5,
    "disagreement": -3.0,
    "surplus": -4.0,
    "association": 6.0,
    "name": 3.5,
    "name and vocabulary": 3.0,
    "untested": 2.5,
    "identical": 2.5,
    "vocabulary": 2.0,
    "hallmark": 5.5,
    "other kind": -1.5,
    "rare attribute": -1.0,
    "alias": 2.0,
    **COMPETITION,
}
NAME_SIGNALS = ("name", "name and vocabulary", "untested", "identical", "alias")
FEATURES = [name for name in GENERAL if name != BIAS]

MIN_LABELS = 30  # of each answer
MIN_PRODUCTS = 8  # for the matches to label a candidate
HOPELESS = -16.0  # log-odds below which a wrong candidate teaches nothing
PULL = 10.0  # of each weight towards its general value
OFFSET = 10.0  # large, so that a source's own bias is hardly pulled


class Lesson(NamedTuple):
    source: str
    rows: Floats  # by FEATURES; a hidden signal is 0
    labels: NDArray[np.bool_]


def by_names(sheet: Sheet) -> Floats:
    """As in the paper, an identical name is right and its rivals are wrong. NaN is no label."""
    identical = sheet.identical
    rivals = identical.any(axis=1, keepdims=True) | (merchants_best(sheet.rows, identical.astype(float)) > 0)
    return np.where(identical, 1, np.where(rivals, 0, np.nan))


def by_matches(sheet: Sheet) -> Floats:
    """Clear agreement or disagreement on the merchant's own matched products. NaN is no label."""
    products, agreed, chance, covered, associated = np.moveaxis(sheet.own, -1, 0)
    right = (agreed - chance >= 0.7 * (products - chance) + 1) & (covered >= 0.5 * agreed)
    wrong = np.maximum(agreed, associated) <= 0.2 * products
    return np.where((products >= MIN_PRODUCTS) & (right != wrong), right, np.nan)


def lesson_of(source: str, signals: Signals, verdicts: Floats) -> Lesson:
    labelled = ~np.isnan(verdicts)
    labels = verdicts[labelled] == 1
    rows = np.column_stack([signals[name][labelled] if name in signals else np.zeros(len(labels)) for name in FEATURES])
    odds = GENERAL[BIAS] + (rows * [GENERAL[name] for name in FEATURES]).sum(axis=1)
    kept = labels | (odds > HOPELESS) | (source == "overrides")
    return Lesson(source, rows[kept], labels[kept])


def weights_from(lessons: Sequence[Lesson]) -> tuple[dict[str, float], str]:
    """The weights, and a sentence that says where they are from."""
    right = sum(int(lesson.labels.sum()) for lesson in lessons)
    wrong = sum(len(lesson.labels) for lesson in lessons) - right
    if min(right, wrong) < MIN_LABELS:
        return GENERAL, (
            f"attributes were matched with general weights: the data labels {right:,} pairs of names as right "
            f"and {wrong:,} as wrong, and fitting needs {MIN_LABELS} of each"
        )
    sources = np.concatenate([np.full(len(lesson.labels), lesson.source) for lesson in lessons])
    # Hiding signals shifts the odds, so each source that hides some has a bias of its own, which is then dropped.
    shifts = {source: OFFSET * (sources == source) for source in ("names", "matches")}
    rows = np.column_stack([np.concatenate([lesson.rows for lesson in lessons]), *shifts.values()])
    labels = np.concatenate([lesson.labels for lesson in lessons])
    with threadpool_limits(1):  # so that the sums are the same on any machine
        fitted = fit_weights(Examples([*FEATURES, *shifts], rows, labels, np.ones(len(labels))), GENERAL, PULL)
    return {name: fitted[name] for name in GENERAL} | COMPETITION, (
        f"attributes were matched with weights fitted to your data ({right:,} right pairs of names, {wrong:,} wrong)"
    )
