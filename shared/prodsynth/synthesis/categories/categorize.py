"""Place an offer in one of the catalog's categories, or in none. See docs/categories.md."""

import re
from functools import lru_cache

import numpy as np
from msgspec import field
from numpy.typing import NDArray

from prodsynth.records import Offer, Record
from prodsynth.synthesis.categories.features import Vocabulary, features_of
from prodsynth.text.terms import pairs_of, plain, terms

# A fit is 0 for a text with nothing familiar in it, and about 2 for a typical member of the category.
MIN_FIT = 0.4
MIN_LEAD = 0.2  # over the next best category
FEED_CATEGORY_WEIGHT = 0.4  # of the share of the feed category's offers that are in the category
FEED_CATEGORY_NAME_WEIGHT = 0.2  # of the fit of the feed category's name, read as a title

Shares = dict[str, float]  # category -> its share of a feed category's offers

_PATH_SEPARATOR = re.compile(r"[>|/»›\\]")


class CategoryModel(Record, frozen=True):
    """One linear classifier for each category. The weights are sparse rows, one for each feature.

    A feed category is a merchant's own category. Its offers without one share the feed category "".
    """

    categories: tuple[str, ...]
    features: tuple[str, ...]
    idf: bytes  # float32, by feature
    row_starts: bytes  # int32
    columns: bytes  # uint16, indexes into categories
    weights: bytes  # float16
    # merchant -> plain feed category -> shares, under the name that format 1 stores
    feed_categories: dict[str, dict[str, Shares]] = field(default_factory=dict, name="aisles")


class Categorizer:
    def __init__(self, model: CategoryModel) -> None:
        self._categories = model.categories
        self._numbers = {name: number for number, name in enumerate(model.categories)}
        self._by_name = {plain(name): name for name in model.categories if plain(name)}
        self._feed_categories = model.feed_categories
        self._vocabulary = Vocabulary(model.features, np.frombuffer(model.idf, "<f4"))
        self._row_starts = np.frombuffer(model.row_starts, "<i4").astype(np.intp)
        self._columns = np.frombuffer(model.columns, "<u2")
        self._weights = np.frombuffer(model.weights, "<f2").astype(np.float32)
        self._feed_category_fits = lru_cache(maxsize=1024)(self._measure_feed_category)

    def __call__(self, offer: Offer) -> str | None:
        """The feed's category if the catalog has it, else the best fit. None if nothing fits clearly."""
        if named := self.named(offer.category or ""):
            return named
        category, fit, lead = self.best_fit(offer)
        return category if (fit >= MIN_FIT and lead >= MIN_LEAD) or _mentions(offer.title, category) else None

    def best_fit(self, offer: Offer) -> tuple[str, float, float]:
        """The category that fits best, its fit, and its lead over the next best."""
        own = self._fits(features_of(offer.title, pairs_of(offer)))
        fits = own + self._feed_category_fits(offer.merchant, offer.category or "")
        best = int(fits.argmax())
        # What else a merchant sells can settle a doubt, but is no evidence that this offer belongs here.
        fit = fits[best] if plain(offer.category or "") else own[best]
        lead = fits[best] - np.delete(fits, best).max(initial=-np.inf)
        return self._categories[best], float(fit), float(lead)

    def named(self, feed_category: str) -> str | None:
        """The catalog category that a merchant's category, or the last step of its path, names."""
        if feed_category in self._numbers:
            return feed_category
        return self._by_name.get(plain(feed_category)) or self._by_name.get(
            plain(_PATH_SEPARATOR.split(feed_category)[-1])
        )

    def _measure_feed_category(self, merchant: str, feed_category: str) -> NDArray[np.float64]:
        fits = FEED_CATEGORY_NAME_WEIGHT * self._fits(features_of(feed_category))
        for category, share in self._feed_categories.get(merchant, {}).get(plain(feed_category), {}).items():
            fits[self._numbers[category]] += FEED_CATEGORY_WEIGHT * share
        return fits

    def _fits(self, features: set[str]) -> NDArray[np.float64]:
        rows, values = self._vocabulary.vector(features)
        starts = self._row_starts[rows]
        lengths = self._row_starts[rows + 1] - starts
        cells = np.repeat(starts - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum())
        products = self._weights[cells] * np.repeat(values, lengths)
        return np.asarray(np.bincount(self._columns[cells], products, len(self._categories)), np.float64)


def _mentions(title: str, category: str) -> bool:
    """Whether the title has each word of the category's name, give or take a plural's last letter."""
    words = {form for word in terms(title) for form in (word, word[:-1])}
    return bool(terms(category)) and all(
        word in words or (len(word) > 3 and word[:-1] in words) for word in terms(category)
    )
