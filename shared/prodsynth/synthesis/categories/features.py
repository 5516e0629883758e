"""What the categorizer sees of a catalog product or an offer."""

import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from prodsynth.records import Pair
from prodsynth.text.terms import fold, plain, terms

# A feature's first character names its kind. Each kind is scaled to this length, so that the many
# character runs do not drown the few codes.
KIND_LENGTHS = {
    "r": 0.78,  # a run of three or four characters
    "w": 0.31,  # a word
    "z": 0.39,  # a run with its digits zeroed: "00gb" stands for any such size
    "p": 0.31,  # the start of a code
    "s": 0.23,  # the first word, usually the brand, with the shape of a code
    "n": 0.25,  # an attribute name
}
MAX_TITLE = 300  # characters
MAX_PAIRS = 30

_KINDS = {kind: number for number, kind in enumerate(KIND_LENGTHS)}
_LENGTHS = np.array(list(KIND_LENGTHS.values()))
_TOKEN = re.compile(r"\w+(?:[-./#]\w+)*")
_DIGIT = re.compile(r"\d")
_LETTER = re.compile(r"[^\W\d]")


def features_of(title: str, pairs: Iterable[Pair] = ()) -> set[str]:
    title = title[:MAX_TITLE]
    words = terms(title)
    features = {feature for word in words for feature in _word_features(word)}
    tokens = _TOKEN.findall(fold(title))
    for name, value in sorted(pairs)[:MAX_PAIRS]:
        features.add(f"n{plain(name)}")
        if len(value) <= 30 and _TOKEN.fullmatch(value):
            tokens.append(fold(value))
    brand = words[0] if words else ""
    for code in {token for token in tokens if len(token) >= 5 and _DIGIT.search(token)}:
        features.update(f"p{plain(code)[:size]}" for size in range(2, 7))
        features.add(f"s{brand} {_LETTER.sub('a', _DIGIT.sub('0', code))}")
    return features


@lru_cache(maxsize=1 << 14)
def _word_features(word: str) -> tuple[str, ...]:
    zeroed = (run for run in _runs(_DIGIT.sub("0", word)) if "0" in run)
    return (f"w{word}", *(f"r{run}" for run in _runs(word)), *(f"z{run}" for run in zeroed))


def _runs(word: str) -> list[str]:
    padded = f" {word} "
    return [padded[start : start + size] for size in (3, 4) for start in range(len(padded) - size + 1)]


class Vocabulary:
    """Turns features into a TF-IDF vector."""

    def __init__(self, features: tuple[str, ...], idf: NDArray[np.float32]) -> None:
        # An unknown feature takes its kind's row past the end. It counts towards the vector's length, so
        # that a strange title with one familiar word scores low.
        self._rows = {feature: row for row, feature in enumerate(features)}
        self._unknown = {kind: len(features) + number for kind, number in _KINDS.items()}
        self._kinds = np.array([_KINDS[feature[0]] for feature in features] + list(_KINDS.values()))
        self._idf = np.append(idf.astype(np.float64), np.full(len(_KINDS), idf.max(initial=1.0)))

    def vector(self, features: set[str]) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        """The known features' rows, in order, and their values."""
        row_of, unknown = self._rows.get, self._unknown
        rows = np.array([row_of(feature, unknown[feature[0]]) for feature in features], np.int32)
        rows.sort()
        kinds, values = self._kinds[rows], self._idf[rows]
        values *= _LENGTHS[kinds] / np.sqrt(np.bincount(kinds, values * values)[kinds])
        known = rows < len(self._rows)
        return rows[known], values[known]
