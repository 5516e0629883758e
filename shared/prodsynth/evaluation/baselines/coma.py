"""A matcher in the style of COMA++ (Do and Rahm, VLDB 2002; Engmann and Massmann, BTW 2007), not that system.

It averages a name matcher and an instance matcher, and keeps the pairs that are best in both directions.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist
from sklearn.feature_extraction.text import TfidfVectorizer

from prodsynth.evaluation.baselines.grid import Grid, decide, grids_of
from prodsynth.learning.examples import Group
from prodsynth.records import CatalogProduct, Correspondence
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.terms import plain, terms

DELTA = 0.01  # how far behind the best a candidate may be; COMA++'s default
# Identical names cannot set the threshold of a matcher that reads names. This is the middle of the scale,
# less a margin for a pair on which only one of the two matchers has an opinion.
THRESHOLD = 0.4


def match_like_coma(groups: Sequence[Group], catalog: Sequence[CatalogProduct]) -> list[Correspondence]:
    return decide(grids_of(groups, catalog), _score, THRESHOLD)


def _score(grid: Grid) -> Floats:
    names, attributes = [grid.spellings[name] for name in grid.values], list(grid.columns)
    edits = cdist(names, attributes, scorer=Levenshtein.normalized_similarity, processor=plain)
    by_name = (edits + _cosines(names, attributes, _trigrams) + _cosines(names, attributes, terms)) / 3
    offered, listed = ([" ".join(values) for values in side.values()] for side in (grid.values, grid.columns))
    scores = (by_name + _cosines(offered, listed, terms)) / 2
    best = np.maximum(scores.max(axis=0), scores.max(axis=1, keepdims=True))
    return np.where(scores >= best - DELTA, scores, 0.0)


def _trigrams(name: str) -> list[str]:
    padded = f"  {plain(name)}  "
    return [padded[start : start + 3] for start in range(len(padded) - 2)]


def _cosines(left: list[str], right: list[str], split: Callable[[str], Iterable[str]]) -> Floats:
    if not any(map(split, left + right)):
        return np.zeros((len(left), len(right)))
    vectors = TfidfVectorizer(analyzer=split, sublinear_tf=True).fit_transform(left + right)
    return np.asarray((vectors[: len(left)] @ vectors[len(left) :].T).toarray())
