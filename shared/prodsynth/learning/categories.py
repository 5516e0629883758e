"""Train the title classifier on the catalog and the matched offers."""

import zlib
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.svm import LinearSVC

from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.categories import CategoryModel, title_features
from prodsynth.synthesis.text import terms

MAX_TITLES = 200  # for each category
MAX_FEATURES = 50_000
MIN_WEIGHT = 0.01  # smaller weights are dropped to keep the model small


def learn_categories(
    catalog: Sequence[CatalogProduct], history: Sequence[tuple[Offer, CatalogProduct]]
) -> CategoryModel:
    titles: dict[str, set[str]] = defaultdict(set)
    for product in catalog:
        titles[product.category].add(product.title if terms(product.title) else product.category)
    for offer, product in history:
        titles[product.category].add(offer.title)
    categories = tuple(sorted(titles))
    if len(categories) == 1:
        return CategoryModel(categories)
    rows = [(title, label) for label, category in enumerate(categories) for title in _sample(titles[category])]
    vectorizer = TfidfVectorizer(analyzer=title_features, max_features=MAX_FEATURES)
    features = vectorizer.fit_transform([title for title, _ in rows])
    classifier = LinearSVC(random_state=0).fit(features, [label for _, label in rows])
    weights, intercepts = classifier.coef_, classifier.intercept_
    if len(categories) == 2:  # scikit-learn keeps the second class's row only
        weights, intercepts = np.vstack([-weights, weights]), np.hstack([-intercepts, intercepts])
    weights[np.abs(weights) < MIN_WEIGHT] = 0
    by_feature = csr_matrix(weights.T)
    return CategoryModel(
        categories=categories,
        features=tuple(vectorizer.get_feature_names_out().tolist()),
        idf=vectorizer.idf_.astype("<f4").tobytes(),
        row_starts=by_feature.indptr.astype("<i4").tobytes(),
        columns=by_feature.indices.astype("<i4").tobytes(),
        weights=by_feature.data.astype("<f4").tobytes(),
        intercepts=intercepts.astype("<f4").tobytes(),
    )


def _sample(titles: set[str]) -> list[str]:
    return sorted(titles, key=lambda title: (zlib.crc32(title.encode()), title))[:MAX_TITLES]
