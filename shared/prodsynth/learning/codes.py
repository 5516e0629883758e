"""Learn from matched offers what a product's code looks like, and where merchants put it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.sparse import csr_matrix, vstack
from scipy.special import expit

from prodsynth.records import Offer
from prodsynth.synthesis.code_features import PRIOR, features
from prodsynth.synthesis.keys import KeyModel, code_key, codes_in, core, is_code
from prodsynth.synthesis.mentions import MAX_VALUE_CHARACTERS, MentionReader, Reading, layout
from prodsynth.synthesis.text import plain
from prodsynth.synthesis.words import words_of

PENALTY = 1.0  # pulls each weight towards its prior
MIN_WEIGHT = 0.01
MIN_USES_OF_COMMON_WORD = 5
MIN_TITLES_OF_OVERUSED_CODE = 5
MAX_SHARE_OF_ONE_BRAND = 0.7


class Lesson(NamedTuple):
    """An offer and the codes of its product."""

    merchant: str
    reading: Reading
    codes: set[str]  # at the catalog's grain
    other_codes: set[str]


def common_words(model: KeyModel, offers: Sequence[Offer]) -> dict[str, int]:
    """The words with a digit that no one brand owns."""
    read = MentionReader(model)
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for offer in offers:
        title = words_of(offer.title)
        if brand := read.brand(title, ()).name:
            for word in set(title.folded):
                if not word.isalpha() and word[0].isdigit():
                    uses[word][brand] += 1
    return {
        word: brands.total()
        for word, brands in sorted(uses.items())
        if brands.total() >= MIN_USES_OF_COMMON_WORD and max(brands.values()) <= MAX_SHARE_OF_ONE_BRAND * brands.total()
    }


def stated_codes(model: KeyModel, offers: Sequence[Offer]) -> dict[str, str]:
    """The codes that several offers give as an attribute's whole value. Other offers' titles will hold them too."""
    read = MentionReader(model)
    names: dict[str, Counter[str]] = defaultdict(Counter)
    for offer in offers:
        stated = read.stated(offer)
        if stated["code"]:
            brand = read.brand(words_of(offer.title), stated["brand"]).name
            found = {
                code_key(brand, core(code, model.affixes.get(brand))): plain(name)
                for name, value in stated["code"]
                if len(value) <= MAX_VALUE_CHARACTERS
                for code in codes_in(value)
                if is_code(code)
            }
            for key, name in found.items():
                names[key][name] += 1
    return {key: max(sorted(uses), key=uses.__getitem__) for key, uses in sorted(names.items()) if uses.total() > 1}


def overused_codes(model: KeyModel, offers: Sequence[Offer]) -> tuple[str, ...]:
    """Part numbers that no title repeats, on offers whose titles have no code in common."""
    read = MentionReader(model)
    titles: dict[str, set[str]] = defaultdict(set)
    for offer in offers:
        if (stated := read.stated(offer))["code"]:
            brand = read.brand(words_of(offer.title), stated["brand"]).name
            for _, value in stated["code"]:
                titles[code_key(brand, plain(value))].add(offer.title)

    def is_overused(key: str) -> bool:
        if len(titles[key]) < MIN_TITLES_OF_OVERUSED_CODE or key in model.products:
            return False
        numbered = [{word for word in words_of(title).folded if not word.isalpha()} for title in titles[key]]
        uses = Counter(word for words in numbered for word in words if word not in model.common_words)
        repeated = any(key.rpartition(":")[2] in plain(title) for title in titles[key])
        return not repeated and len(uses) >= len(numbered) and 3 * max(uses.values()) <= len(numbered)

    return tuple(filter(is_overused, sorted(model.stated.keys() & titles.keys())))


def layouts(lessons: Sequence[Lesson]) -> tuple[str, ...]:
    """The ways in which codes were seen to be split into words."""
    found = Counter(
        layout(mention.words.folded[mention.start : mention.end])
        for lesson in lessons
        for code in lesson.codes & lesson.reading.codes.keys()
        for mention in lesson.reading.codes[code]
    )
    return tuple(sorted(form for form, count in found.items() if count >= max(2, len(lessons) // 1000)))


def learn_weights(lessons: Sequence[Lesson], model: KeyModel) -> dict[str, float]:
    """Logistic regression on two questions: is this a code of the product, and is it a better one than that?"""
    columns = {name: index for index, name in enumerate(PRIOR)}
    cells: list[int] = []
    labels: list[float] = []
    starts, pairs = [0], []
    for lesson in lessons:
        candidates = list(lesson.reading.codes)
        right = lesson.codes | lesson.other_codes
        if right.isdisjoint(candidates):
            continue  # its code is written in a way that the catalog's is not, so nothing here is surely wrong
        rows = dict(zip(candidates, range(len(labels), len(labels) + len(candidates)), strict=True))
        for code in candidates:
            described = features(code, lesson.reading, lesson.merchant, model)
            cells += [columns.setdefault(name, len(columns)) for name in described]
            starts.append(len(cells))
            labels.append(1.0 if code in right else -1.0)
        best = [code for code in candidates if code in lesson.codes]
        pairs += [(rows[code], rows[other]) for code in best for other in candidates if other not in lesson.codes]
    if not labels:
        return dict(PRIOR)
    matrix = csr_matrix((np.ones(len(cells)), cells, starts), shape=(len(labels), len(columns)))
    better, worse = np.array(pairs, dtype=int).reshape(-1, 2).T
    signed = vstack([matrix.multiply(np.array(labels)[:, None]), matrix[better] - matrix[worse]]).tocsr()
    weights = _fit(signed, np.array([PRIOR.get(name, 0.0) for name in columns]))
    return {
        name: round(float(weights[at]), 3) for name, at in sorted(columns.items()) if abs(weights[at]) >= MIN_WEIGHT
    }


def _fit(signed: csr_matrix, prior: NDArray[np.float64]) -> NDArray[np.float64]:
    def loss(weights: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        margins, drift = signed @ weights, weights - prior
        value = np.logaddexp(0, -margins).sum() + PENALTY * (drift * drift).sum() / 2
        return float(value), PENALTY * drift - signed.T @ expit(-margins)

    return np.asarray(minimize(loss, prior, jac=True, method="L-BFGS-B", options={"ftol": 1e-7}).x)
