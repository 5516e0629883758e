"""A fitted yes/no model as plain arrays, so that the offer path needs numpy alone."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from prodsynth.records import Record

Floats = NDArray[np.float64]
BIAS = "bias"
ROWS_AT_ONCE = 2_000


class Trees(Record, frozen=True):
    """The nodes of all trees. A node's children are neighbours, and a leaf is its own left child."""

    depth: int
    roots: bytes  # int32
    features: bytes  # int32
    thresholds: bytes  # float64; a greater value goes right
    lefts: bytes  # int32
    values: bytes  # float64


class Classifier(Record, frozen=True):
    """The log-odds are a weighted sum of the features, plus the trees' leaves where there was history enough."""

    weights: dict[str, float]
    features: tuple[str, ...] = ()  # in the order that the trees number them
    trees: Trees | None = None


class Predictor:
    """A row's result does not depend on the rows beside it, so batching changes nothing."""

    def __init__(self, model: Classifier, features: Sequence[str]) -> None:
        """`features` names the columns of the rows to come."""
        self._bias = model.weights.get(BIAS, 0.0)
        self._weights = np.array([model.weights.get(name, 0.0) for name in features])
        self._trees = trees = model.trees
        if trees:
            columns = np.array([features.index(name) for name in model.features])
            self._roots, self._lefts = (np.frombuffer(one, "<i4").astype(np.intp) for one in (trees.roots, trees.lefts))
            self._columns = columns[np.frombuffer(trees.features, "<i4")]
            self._thresholds, self._values = (np.frombuffer(one, "<f8") for one in (trees.thresholds, trees.values))

    def __call__(self, rows: Sequence[Sequence[float]] | Floats) -> Floats:
        """Each row's probability."""
        return np.asarray(1 / (1 + np.exp(-self.log_odds(rows).clip(-30, 30))))

    def log_odds(self, rows: Sequence[Sequence[float]] | Floats) -> Floats:
        table = np.array(rows, float).reshape(-1, len(self._weights))
        odds = (table * self._weights).sum(axis=1) + self._bias
        for start in range(0, len(table), ROWS_AT_ONCE) if self._trees else ():
            odds[start : start + ROWS_AT_ONCE] += self._leaves(table[start : start + ROWS_AT_ONCE])
        return np.asarray(odds)

    def _leaves(self, table: Floats) -> Floats:
        cells, starts = table.ravel(), np.arange(len(table))[:, None] * table.shape[1]
        nodes = np.broadcast_to(self._roots, (len(table), len(self._roots)))
        for _ in range(self._trees.depth if self._trees else 0):
            nodes = self._lefts[nodes] + (cells[starts + self._columns[nodes]] > self._thresholds[nodes])
        return np.asarray(self._values[nodes].sum(axis=1))
