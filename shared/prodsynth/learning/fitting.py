"""Fit a `Classifier`: a logistic regression that starts from general weights, and trees where history allows."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from msgspec import Struct, json
from msgspec.structs import astuple
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from prodsynth.synthesis.classifier import BIAS, Classifier, Floats, Predictor, Trees
from prodsynth.work.spread import Spread, in_turn

PULL = 1.0  # of each weight towards its general value
NEWTON_STEPS = 25
MIN_EXAMPLES_FOR_TREES = 150  # of each answer
EXAMPLES_FOR_HALF_SHARE = 150  # at which the trees count as much as the regression
MAX_TREE_SHARE = 0.8
TREES = 60
LEARNING_RATE = 0.15
DEPTH = 5


class Examples(NamedTuple):
    features: Sequence[str]
    rows: Floats
    labels: NDArray[np.bool_]
    weights: Floats

    @property
    def fewer_answers(self) -> int:
        return int(min(self.labels.sum(), (~self.labels).sum()))


def fit_classifier(examples: Examples, general: Mapping[str, float]) -> Classifier:
    """The trees may use a feature only in the direction of its general weight, which keeps them from learning noise."""
    with threadpool_limits(1):  # so that the sums, and so the model, are the same on any machine
        weights = fit_weights(examples, general)
        if (count := examples.fewer_answers) < MIN_EXAMPLES_FOR_TREES:
            return Classifier(weights)
        share = min(count / (count + EXAMPLES_FOR_HALF_SHARE), MAX_TREE_SHARE)
        trees, baseline = _fit_trees(examples, general, share)
    weights = {name: round(weight * (1 - share), 4) for name, weight in weights.items()}
    weights[BIAS] = round(weights[BIAS] + share * baseline, 4)
    return Classifier(weights, tuple(examples.features), trees)


def cross_fit(
    examples: Examples, general: Mapping[str, float], folds: NDArray[np.bool_], spread: Spread = in_turn
) -> tuple[Classifier, Floats]:
    """The model of all examples, and each example's probability under a model of the other fold."""
    if examples.fewer_answers >= MIN_EXAMPLES_FOR_TREES:
        import sklearn.ensemble  # noqa: F401  (once, and not in each worker)

    def fit(chosen: NDArray[np.bool_]) -> Classifier:
        return fit_classifier(
            Examples(examples.features, examples.rows[chosen], examples.labels[chosen], examples.weights[chosen]),
            general,
        )

    whole, *halves = spread(fit, [folds | ~folds, folds, ~folds])
    chances = np.zeros(len(folds))
    for model, unseen in zip(halves, (~folds, folds), strict=True):
        chances[unseen] = Predictor(model, examples.features)(examples.rows[unseen])
    return whole, chances


def fit_weights(examples: Examples, general: Mapping[str, float], pull: float = PULL) -> dict[str, float]:
    """Newton's method. scikit-learn's regressions can only be pulled towards zero."""
    names = [BIAS, *examples.features]
    rows = np.column_stack([np.ones(len(examples.rows)), examples.rows])
    start = np.array([general.get(name, 0.0) for name in names])
    signs = np.where(examples.labels, 1.0, -1.0)

    def loss(weights: Floats) -> float:
        misfit = examples.weights @ np.logaddexp(0, -signs * (rows @ weights))
        return float(misfit + pull * ((weights - start) ** 2).sum() / 2)

    weights = start
    for _ in range(NEWTON_STEPS):
        chances = 1 / (1 + np.exp(-(rows @ weights).clip(-30, 30)))
        slope = rows.T @ (examples.weights * (chances - examples.labels)) + pull * (weights - start)
        curve = (rows.T * (examples.weights * chances * (1 - chances))) @ rows + pull * np.eye(len(names))
        step, before = np.linalg.solve(curve, slope), loss(weights)
        while np.abs(step).max() > 1e-4 and loss(weights - step) > before:
            step /= 2
        weights = weights - step
        if np.abs(step).max() < 1e-3:
            break
    return {name: round(float(weight), 3) for name, weight in zip(names, weights, strict=True)}


def _fit_trees(examples: Examples, general: Mapping[str, float], share: float) -> tuple[Trees, float]:
    from sklearn.ensemble import HistGradientBoostingClassifier  # slow to import

    boosted = HistGradientBoostingClassifier(
        max_iter=TREES,
        learning_rate=LEARNING_RATE,
        max_depth=DEPTH,
        max_leaf_nodes=16,
        max_bins=63,
        l2_regularization=2.0,
        monotonic_cst=[int(np.sign(general.get(name, 0.0))) for name in examples.features],
        early_stopping=False,
        random_state=0,
    ).fit(examples.rows, examples.labels, sample_weight=examples.weights)
    return trees_of(boosted, share), float(boosted._baseline_prediction.item())


def trees_of(boosted: Any, scale: float = 1.0) -> Trees:
    """scikit-learn has no public way to read these trees, so a test holds the result against its own."""
    roots: list[int] = []
    nodes: list[tuple[int, float, int, float]] = []
    for (tree,) in boosted._predictors:
        roots.append(len(nodes))
        waiting = [0]
        for number in waiting:
            node = tree.nodes[number]
            if node["is_leaf"]:
                nodes.append((0, np.inf, len(nodes), round(scale * node["value"], 5)))
            else:
                nodes.append((node["feature_idx"], node["num_threshold"], roots[-1] + len(waiting), 0.0))
                waiting += [node["left"], node["right"]]
    kinds = ("<i4", "<f8", "<i4", "<f8")
    columns = (np.array(column, kind).tobytes() for column, kind in zip(zip(*nodes, strict=True), kinds, strict=True))
    return Trees(boosted.max_depth, np.array(roots, "<i4").tobytes(), *columns)


def stamp_of(model: object) -> str:
    return hashlib.blake2b(json.encode(_spelled_out(model), order="deterministic"), digest_size=6).hexdigest()


def _spelled_out(value: object) -> object:
    """msgspec leaves out a default only where it is the very same object, which depends on the process that made it."""
    if isinstance(value, Struct):
        value = astuple(value)
    if isinstance(value, dict):
        return {key: _spelled_out(inner) for key, inner in value.items()}
    return list(map(_spelled_out, value)) if isinstance(value, list | tuple) else value
