"""DUMAS (Bilke and Naumann, ICDE 2005), as appendix C of the paper describes it."""

from collections.abc import Mapping, Sequence

import numpy as np
from rapidfuzz.distance import JaroWinkler
from rapidfuzz.process import cdist
from scipy.optimize import linear_sum_assignment
from sklearn.feature_extraction.text import TfidfVectorizer

from prodsynth.evaluation.baselines.grid import Grid, decide, grids_of
from prodsynth.learning.examples import Group
from prodsynth.records import CatalogProduct, Correspondence
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.terms import pairs_of, plain, terms

CLOSE = 0.9  # the Jaro-Winkler similarity from which SoftTFIDF takes two terms for one

Fields = dict[int, str]  # a row or column of the grid -> its value


def match_by_duplicates(groups: Sequence[Group], catalog: Sequence[CatalogProduct]) -> list[Correspondence]:
    products = {product.id: product for product in catalog}
    return decide(grids_of(groups, catalog), lambda grid: _best_matching(_mean_similarity(grid, products)))


def _best_matching(similarity: Floats) -> Floats:
    chosen = linear_sum_assignment(similarity, maximize=True)
    scores = np.zeros_like(similarity)
    scores[chosen] = similarity[chosen]
    return scores


def _mean_similarity(grid: Grid, products: Mapping[str, CatalogProduct]) -> Floats:
    duplicates = _duplicates(grid, products)
    values = sorted({value for duplicate in duplicates for fields in duplicate for value in fields.values()})
    total = grid.zeros()
    if not any(map(terms, values)):
        return total
    vectorizer = TfidfVectorizer(analyzer=terms)
    vectors, words = vectorizer.fit_transform(values), vectorizer.get_feature_names_out()
    places = {value: place for place, value in enumerate(values)}
    for offered, listed in duplicates:
        left, right = (vectors[[places[value] for value in fields.values()]] for fields in (offered, listed))
        left_words, right_words = np.unique(left.indices), np.unique(right.indices)
        if len(left_words) and len(right_words):
            closeness = cdist(words[left_words], words[right_words], scorer=JaroWinkler.similarity, score_cutoff=CLOSE)
            similarity = soft_tfidf(left[:, left_words].toarray(), right[:, right_words].toarray(), closeness)
            total[np.ix_(list(offered), list(listed))] += similarity
    return total / len(duplicates)


def soft_tfidf(left: Floats, right: Floats, closeness: Floats) -> Floats:
    """Each value of `left` against each of `right` (values by terms): a term counts with its closest partner."""
    partners = np.zeros((left.shape[1], len(right)))
    for column, weights in enumerate(right):
        if len(present := np.flatnonzero(weights)):
            near = closeness[:, present]
            partners[:, column] = near.max(axis=1) * weights[present[near.argmax(axis=1)]]
    return np.minimum(left @ partners, 1.0)


def _duplicates(grid: Grid, products: Mapping[str, CatalogProduct]) -> list[tuple[Fields, Fields]]:
    rows = {name: row for row, name in enumerate(grid.values)}
    columns = {attribute: column for column, attribute in enumerate(grid.columns)}
    duplicates = []
    for example in grid.group.examples:
        if example.product_id:
            offered: Fields = {}
            for name, value in pairs_of(example.offer):
                row = rows[plain(name)]
                offered[row] = f"{offered.get(row, '')} {value}"
            listed = {columns[name]: value for name, value in products[example.product_id].attributes.items()}
            if offered and listed:
                duplicates.append((offered, listed))
    return duplicates
