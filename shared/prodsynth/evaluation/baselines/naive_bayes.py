"""The Naive Bayes matcher of LSD (Doan et al., SIGMOD 2001), as appendix C of the paper describes it.

The paper names no smoothing, without which one unseen term rules an attribute out.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import softmax
from sklearn.feature_extraction.text import CountVectorizer

from prodsynth.evaluation.baselines.grid import Grid, decide, grids_of
from prodsynth.learning.examples import Group
from prodsynth.learning.schema import Columns
from prodsynth.records import CatalogProduct, Correspondence
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.terms import terms

UNSEEN = 1e-4  # the likelihood of a term in an attribute that never has it

Classifier = Callable[[list[str]], Floats]  # values -> each one's probability for each attribute


def match_by_naive_bayes(groups: Sequence[Group], catalog: Sequence[CatalogProduct]) -> list[Correspondence]:
    grids = grids_of(groups, catalog)
    schemas = {grid.group.category: grid.columns for grid in grids}
    classifiers = {category: _train(columns) for category, columns in schemas.items()}

    def score(grid: Grid) -> Floats:
        classify = classifiers[grid.group.category]
        scores = np.array([classify(sorted(set(values))).mean(axis=0) for values in grid.values.values()])
        return np.where(scores == scores.max(axis=0), scores, 0.0)  # each catalog attribute keeps its best name

    return decide(grids, score)


def _train(columns: Columns) -> Classifier:
    texts = [" ".join(values) for values in columns.values()]
    if not any(map(terms, texts)):
        return lambda values: np.zeros((len(values), len(columns)))
    vectorizer = CountVectorizer(analyzer=terms)
    sizes = np.array([len(values) for values in columns.values()])
    likelihoods = np.log(vectorizer.fit_transform(texts).T.toarray() / sizes + UNSEEN)

    def classify(values: list[str]) -> Floats:
        counts = vectorizer.transform(values)
        has_known_term = counts.getnnz(axis=1)[:, None] > 0
        return np.asarray(softmax(counts @ likelihoods + np.log(sizes), axis=1) * has_known_term)

    return classify
