"""Place an offer in one of the catalog's categories."""

import numpy as np
from numpy.typing import NDArray

from prodsynth.records import Offer, Record
from prodsynth.synthesis.text import plain, terms


class CategoryModel(Record, frozen=True):
    """A linear classifier over TF-IDF title features. Its weights are sparse rows, one for each feature."""

    categories: tuple[str, ...]
    features: tuple[str, ...] = ()
    idf: bytes = b""  # float32, by feature
    row_starts: bytes = b""  # int32
    columns: bytes = b""  # int32, indexes into categories
    weights: bytes = b""  # float32
    intercepts: bytes = b""  # float32, by category


def title_features(title: str) -> list[str]:
    """The distinct words of a title, and their runs of three and four characters."""
    words = [f" {term} " for term in terms(title)]
    runs = (word[start : start + size] for word in words for size in (3, 4) for start in range(len(word) - size + 1))
    return sorted({*words, *runs})


class Categorizer:
    def __init__(self, model: CategoryModel) -> None:
        self._categories = model.categories
        self._by_name = {plain(name): name for name in model.categories if plain(name)}
        self._exact_names = frozenset(model.categories)
        self._rows = {feature: row for row, feature in enumerate(model.features)}
        self._idf = np.frombuffer(model.idf, "<f4")
        self._row_starts = np.frombuffer(model.row_starts, "<i4")
        self._columns = np.frombuffer(model.columns, "<i4")
        self._weights = np.frombuffer(model.weights, "<f4")
        self._intercepts = np.frombuffer(model.intercepts, "<f4")

    def __call__(self, offer: Offer) -> str | None:
        """The feed's category if the catalog has it, else the title's. None if the title gives no clue."""
        if offer.category in self._exact_names:
            return offer.category
        if named := self._by_name.get(plain(offer.category or "")):
            return named
        if len(self._categories) == 1:
            return self._categories[0]
        rows = [self._rows[feature] for feature in title_features(offer.title) if feature in self._rows]
        return self._categories[int(self._scores(np.array(rows)).argmax())] if rows else None

    def _scores(self, rows: NDArray[np.int64]) -> NDArray[np.float64]:
        values = self._idf[rows] / np.linalg.norm(self._idf[rows])
        starts = self._row_starts[rows]
        lengths = self._row_starts[rows + 1] - starts
        cells = np.repeat(starts - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum())
        products = self._weights[cells] * np.repeat(values, lengths)
        sums = np.bincount(self._columns[cells], products, len(self._categories))
        return np.asarray(sums + self._intercepts, np.float64)
