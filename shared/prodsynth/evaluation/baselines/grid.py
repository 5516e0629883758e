"""What the baselines share: a grid of candidates for each group, and the step from scores to correspondences."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import precision_recall_curve

from prodsynth.learning.examples import Group
from prodsynth.learning.schema import Columns, columns_by_category
from prodsynth.records import CatalogProduct, Correspondence
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.terms import pairs_of, plain

FALLBACK_THRESHOLD = 0.5  # when no identical names supply labels
PLAUSIBLE_SHARE = 0.25  # of the threshold; weaker candidates are not reported


@dataclass(frozen=True)
class Grid:
    """One group's attributes (rows, by plain name) against its category's (columns)."""

    group: Group
    spellings: dict[str, str]
    values: Columns  # of the group's offers, matched or not
    columns: Columns  # of the whole category

    def zeros(self) -> Floats:
        return np.zeros((len(self.values), len(self.columns)))

    def identical(self) -> NDArray[np.bool_]:
        return np.asarray(np.array(list(self.values))[:, None] == np.array([plain(name) for name in self.columns]))


def grids_of(groups: Sequence[Group], catalog: Sequence[CatalogProduct]) -> list[Grid]:
    columns = columns_by_category(catalog)
    grids = []
    for group in groups:
        pairs = [pair for example in group.examples for pair in pairs_of(example.offer)]
        values: Columns = defaultdict(list)
        for name, value in pairs:
            values[plain(name)].append(value)
        if values and columns[group.category]:
            spellings = {plain(name): name for name in sorted({name for name, _ in pairs}, reverse=True)}
            grids.append(Grid(group, spellings, dict(sorted(values.items())), columns[group.category]))
    return grids


def decide(
    grids: Sequence[Grid], score: Callable[[Grid], Floats], threshold: float | None = None
) -> list[Correspondence]:
    """Accept identical names, as every matcher does, and the scores that reach the threshold."""
    scores = [score(grid) for grid in grids]
    threshold = threshold or _best_threshold(grids, scores)
    return [found for grid, part in zip(grids, scores, strict=True) for found in _judge(grid, part, threshold)]


def _best_threshold(grids: Sequence[Grid], scores: Sequence[Floats]) -> float:
    """The one with the best F1 on the paper's automatic labels, which is how `--matcher paper` gets its own."""
    labels: list[bool] = []
    labelled: list[float] = []
    for grid, part in zip(grids, scores, strict=True):
        identical = grid.identical()
        known = identical.any(axis=0) & (part > 0)
        labels += identical[known].tolist()
        labelled += part[known].tolist()
    if not any(labels):
        return FALLBACK_THRESHOLD
    precision, recall, thresholds = precision_recall_curve(labels, labelled)
    best = int((2 * precision * recall / np.maximum(precision + recall, 1e-12))[:-1].argmax())
    lower = thresholds[best - 1] if best else 0.0
    return float(lower + thresholds[best]) / 2


def _judge(grid: Grid, scores: Floats, threshold: float) -> Iterator[Correspondence]:
    scores = np.where(grid.identical(), 1.0, scores)
    names, attributes = list(grid.values), list(grid.columns)
    for row, column in np.argwhere(scores >= PLAUSIBLE_SHARE * threshold):
        yield Correspondence(
            merchant=grid.group.merchant,
            category=grid.group.category,
            merchant_attribute=grid.spellings[names[row]],
            catalog_attribute=attributes[column],
            score=round(float(scores[row, column]), 4),
            accepted=bool(scores[row, column] >= threshold),
        )
