"""Learn from matched offers what a product's code looks like, and where merchants put it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.sparse import csr_matrix, vstack
from scipy.special import expit
from threadpoolctl import threadpool_limits

from prodsynth.learning.history import OFFERS_PER_BATCH
from prodsynth.records import Offer
from prodsynth.synthesis.identity.code_features import PRIOR, features
from prodsynth.synthesis.identity.keys import KeyModel, code_key, codes_in, core, is_code
from prodsynth.synthesis.identity.mentions import MAX_VALUE_CHARACTERS, MentionReader, Reading, layout
from prodsynth.text.terms import plain
from prodsynth.text.words import words_of
from prodsynth.work.spread import Spread, batches, in_turn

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


def common_words(model: KeyModel, offers: Sequence[Offer], spread: Spread = in_turn) -> dict[str, int]:
    """The words with a digit that no one brand owns."""
    read = MentionReader(model)

    def count(batch: Sequence[Offer]) -> Counter[tuple[str, str]]:
        found: Counter[tuple[str, str]] = Counter()
        for offer in batch:
            title = words_of(offer.title)
            if (numbers := {word for word in title.folded if word[0].isdigit()}) and (
                brand := read.brand(title, ()).name
            ):
                found.update((word, brand) for word in numbers)
        return found

    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for found in spread(count, batches(offers, OFFERS_PER_BATCH)):
        for (word, brand), times in found.items():
            uses[word][brand] += times
    return {
        word: brands.total()
        for word, brands in sorted(uses.items())
        if brands.total() >= MIN_USES_OF_COMMON_WORD and max(brands.values()) <= MAX_SHARE_OF_ONE_BRAND * brands.total()
    }


class _Statement(NamedTuple):
    """The codes that an offer gives in its attributes."""

    title: str
    names: dict[str, str]  # each code's key -> the plain name that it is given under
    whole_values: list[str]  # as keys


def with_stated_codes(model: KeyModel, offers: Sequence[Offer], spread: Spread = in_turn) -> KeyModel:
    """Add the codes that several offers give as an attribute's value. Other offers' titles will hold them too."""
    read = MentionReader(model)

    def statements(batch: Sequence[Offer]) -> list[_Statement]:
        return [statement for offer in batch if (statement := _statement(model, read, offer))]

    names: dict[str, list[str]] = defaultdict(list)
    titles: dict[str, list[str]] = defaultdict(list)
    for statement in chain.from_iterable(spread(statements, batches(offers, OFFERS_PER_BATCH))):
        for key, name in statement.names.items():
            names[key].append(name)
        for key in statement.whole_values:
            titles[key].append(statement.title)
    stated = {key: max(sorted(set(uses)), key=uses.count) for key, uses in sorted(names.items()) if len(uses) > 1}
    overused = _overused(model, {key: set(titles[key]) for key in stated if key in titles})
    return replace(model, stated=stated, overused=overused)


def _statement(model: KeyModel, read: MentionReader, offer: Offer) -> _Statement | None:
    stated = read.stated(offer)
    if not stated["code"]:
        return None
    brand = read.brand(words_of(offer.title), stated["brand"]).name
    names = {
        code_key(brand, core(code, model.affixes.get(brand))): plain(name)
        for name, value in stated["code"]
        if len(value) <= MAX_VALUE_CHARACTERS
        for code in codes_in(value)
        if is_code(code)
    }
    return _Statement(offer.title, names, [code_key(brand, plain(value)) for _, value in stated["code"]])


def _overused(model: KeyModel, titles: dict[str, set[str]]) -> tuple[str, ...]:
    """Part numbers that no title repeats, on offers whose titles have no code in common."""

    def is_overused(key: str) -> bool:
        if len(titles[key]) < MIN_TITLES_OF_OVERUSED_CODE or key in model.products:
            return False
        numbered = [{word for word in words_of(title).folded if not word.isalpha()} for title in titles[key]]
        uses = Counter(word for words in numbered for word in words if word not in model.common_words)
        repeated = any(key.rpartition(":")[2] in plain(title) for title in titles[key])
        return not repeated and len(uses) >= len(numbered) and 3 * max(uses.values()) <= len(numbered)

    return tuple(filter(is_overused, titles))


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

    with threadpool_limits(1):  # on vectors this short, further threads only spin
        return np.asarray(minimize(loss, prior, jac=True, method="L-BFGS-B", options={"ftol": 1e-7}).x)
