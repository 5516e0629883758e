import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from prodsynth.learning.fitting import Examples, fit_classifier, trees_of
from prodsynth.synthesis.classifier import Classifier, Predictor

NAMES = ("a", "b", "c")


def drawn(count, seed=0):
    random = np.random.default_rng(seed)
    rows = random.normal(size=(count, 3))
    chances = 1 / (1 + np.exp(-(2 * rows[:, 0] - 3 * (rows[:, 1] > 0.5))))
    return Examples(NAMES, rows, random.random(count) < chances, np.ones(count)), chances


def test_stored_trees_predict_as_scikit_learn_does():
    examples, _ = drawn(2000)
    boosted = HistGradientBoostingClassifier(max_iter=20, max_depth=4).fit(examples.rows, examples.labels)
    stored = Classifier({"bias": boosted._baseline_prediction.item()}, NAMES, trees_of(boosted))
    assert np.allclose(Predictor(stored, NAMES)(examples.rows), boosted.predict_proba(examples.rows)[:, 1], atol=1e-4)
    assert np.allclose(Predictor(stored, NAMES[::-1])(examples.rows[:, ::-1]), Predictor(stored, NAMES)(examples.rows))


def test_probabilities_are_near_the_true_ones_on_new_rows():
    model = fit_classifier(drawn(5000)[0], {"a": 1, "b": -1})
    examples, chances = drawn(2000, seed=1)
    assert model.trees and np.abs(Predictor(model, NAMES)(examples.rows) - chances).mean() < 0.05


def test_few_examples_leave_the_general_weights_nearly_as_they_are():
    model = fit_classifier(drawn(4)[0], {"a": 2.0, "c": 5.0})
    assert model.trees is None and model.weights["a"] > 1 and model.weights["c"] > 3
