"""Learn from matched offers where an attribute's values stand in titles and descriptions.

Wherever an offer's prose repeats its product's value, that place is a right answer.
"""

from collections import ChainMap, Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from prodsynth.learning.history import in_hash_order
from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.classifier import Floats
from prodsynth.synthesis.values.forms import Form
from prodsynth.synthesis.values.spans import (
    FIRST,
    INSIDE,
    LAST,
    MAX_LENGTH,
    MIN_PROSE,
    ROLES,
    Prose,
    SpanModel,
    features_of,
    key_of,
    prose_of,
    span_scores,
)
from prodsynth.text.terms import pairs_of

MIN_PRODUCTS = 5
MIN_SHARE = 0.4  # of an attribute's products, whose value stands in prose and under no name
MIN_WORTH = 0.08  # of all values; for fewer, searching every offer costs too much
MAX_ATTRIBUTES = 20
MAX_TOKENS = 25_000
MAX_PRODUCTS = 500
WORTH_READING = 1.3  # times as many values as the titles alone give
MAX_KNOWN = 2_000  # values of an attribute
UNFILLED_WEIGHT = 0.15  # a product without the attribute may be one whose value nobody entered
PULL = 0.1
KNOWN_VALUE = 1.5  # the weight that the ends of one of the attribute's own values start from
ANY_SPAN = -7.0
STEPS = 40

Matched = tuple[Offer, str, CatalogProduct]  # with the offer's clean title


class _Example(NamedTuple):
    prose: Prose
    values: dict[str, str]  # its product's, as keys
    places: dict[str, list[tuple[int, int]]]  # a value's key -> the first token and length of its spans
    unnamed: set[str]  # those keys that no offer of the product gives under a name


def learn_spans(
    matched: Sequence[Matched], products: Sequence[CatalogProduct], forms: Mapping[str, Form]
) -> SpanModel | None:
    """None where the merchants name their attributes, or too few offers are matched."""
    examples = _examples(matched, with_descriptions=False)
    longer = _examples(matched, with_descriptions=True)
    if reads_descriptions := _unnamed(longer).total() > WORTH_READING * _unnamed(examples).total():
        examples = longer
    filled, unnamed = Counter(name for example in examples for name in example.values), _unnamed(examples)
    attributes = [
        name
        for name, count in sorted(unnamed.items(), key=lambda item: (-item[1], item[0]))
        if count >= max(MIN_PRODUCTS, MIN_SHARE * filled[name]) and forms[name].kind != "flag"
    ][:MAX_ATTRIBUTES]
    if sum(unnamed[name] for name in attributes) <= MIN_WORTH * filled.total():
        return None
    uses = [Counter(key_of(one.attributes[name]) for one in products if name in one.attributes) for name in attributes]
    known: dict[str, tuple[int, ...]] = {}
    for place, own in enumerate(uses):
        for key in sorted(own, key=lambda key: (-own[key], key))[:MAX_KNOWN]:
            known[key] = (*known.get(key, ()), place)
    described = [
        features_of(one.prose, ChainMap(_without_own(one, attributes, uses, known), known)) for one in examples
    ]
    with threadpool_limits(1):  # so that the sums are the same on any machine
        features, weights, lengths = _fit(examples, described, attributes)
    rounded = tuple(map(tuple, lengths.round(3).tolist()))
    return SpanModel(tuple(attributes), features, weights.astype("<f2").tobytes(), rounded, reads_descriptions, known)


def _examples(matched: Sequence[Matched], *, with_descriptions: bool) -> list[_Example]:
    """One for each product."""
    by_product: dict[str, list[Offer]] = defaultdict(list)
    by_ref = {offer.ref: (title, product) for offer, title, product in matched}
    for offer in in_hash_order(offer for offer, _, _ in matched):
        by_product[by_ref[offer.ref][1].id].append(offer)
    examples, tokens = [], 0
    for offers in by_product.values():
        title, product = by_ref[offers[0].ref]
        prose = prose_of(title, pairs_of(offers[0]) if with_descriptions else ())
        values = {name: key_of(value) for name, value in product.attributes.items()}
        wanted, places = set(values.values()), defaultdict(list)
        for first, length, key in prose.spans():
            if key in wanted:
                places[key].append((first, length))
        named = {key_of(value) for offer in offers for _, value in pairs_of(offer) if len(value) < MIN_PROSE}
        examples.append(_Example(prose, values, dict(places), places.keys() - named))
        if (tokens := tokens + len(prose.tokens)) > MAX_TOKENS or len(examples) == MAX_PRODUCTS:
            break
    return examples


def _unnamed(examples: Sequence[_Example]) -> Counter[str]:
    return Counter(name for example in examples for name, key in example.values.items() if key in example.unnamed)


def _without_own(
    example: _Example, attributes: Sequence[str], uses: Sequence[Counter[str]], known: Mapping[str, tuple[int, ...]]
) -> dict[str, tuple[int, ...]]:
    """A value that its product alone has would be unknown, were the product new."""
    return {
        key: tuple(at for at in known.get(key, ()) if uses[at][key] > (example.values.get(attributes[at]) == key))
        for key in example.places
    }


def _fit(
    examples: Sequence[_Example], described: Sequence[list[list[str]]], attributes: Sequence[str]
) -> tuple[tuple[str, ...], Floats, Floats]:
    """The features, their weights by role and attribute, and the weights of lengths."""
    from scipy.optimize import minimize  # slow to import
    from scipy.sparse import csr_array

    counts = Counter(feature for own in described for feature in {one for token in own for one in token})
    features = {name: row for row, name in enumerate(sorted(name for name, count in counts.items() if count > 1))}
    rows = [[features[name] for name in token if name in features] for own in described for token in own]
    ends = np.cumsum([0, *map(len, rows)])
    table = csr_array((np.ones(ends[-1], "f"), np.concatenate(rows), ends), (len(rows), len(features)))
    loss = _Loss(examples, attributes)
    start = np.zeros((len(features) * len(ROLES) + MAX_LENGTH, len(attributes)))
    start[-MAX_LENGTH:] = ANY_SPAN - np.arange(MAX_LENGTH)[:, None] / 2
    for place in range(len(attributes)):
        for name, role in ((f"opens {place}", FIRST), (f"closes {place}", LAST)):
            if name in features:
                start[features[name] * len(ROLES) + role, place] = KNOWN_VALUE

    def objective(moved: Floats) -> tuple[float, Floats]:
        weights = (start + moved.reshape(start.shape)).astype("f")
        roles = (table @ weights[:-MAX_LENGTH].reshape(len(features), -1)).reshape(len(rows), len(ROLES), -1)
        misfit, by_role, by_length = loss(roles, weights[-MAX_LENGTH:])
        slope = np.concatenate([(table.T @ by_role.reshape(len(rows), -1)).ravel(), by_length.ravel()])
        return misfit + PULL * float(moved @ moved) / 2, slope + PULL * moved

    options = {"maxiter": STEPS, "maxcor": 5}
    moved = minimize(objective, np.zeros(start.size), jac=True, method="L-BFGS-B", options=options).x
    fitted = start + moved.reshape(start.shape)
    return tuple(features), fitted[:-MAX_LENGTH], fitted[-MAX_LENGTH:]


class _Loss:
    """Minus the log of the chance of all right spans together, or of none where there is no right one."""

    def __init__(self, examples: Sequence[_Example], attributes: Sequence[str]) -> None:
        self._sizes = [len(example.prose.tokens) for example in examples]
        self._starts = np.cumsum([0, *self._sizes[:-1]])
        # An example's last token is left out, so that no span runs on into the next.
        self._is_word = np.array([bool(token.word) for example in examples for token in example.prose.tokens], float)
        self._is_word[self._starts - 1] = 0
        right = [
            (length - 1, self._starts[number] + first, place, number)
            for number, example in enumerate(examples)
            for place, name in enumerate(attributes)
            for first, length in example.places.get(example.values.get(name, ""), ())
            if first + length < self._sizes[number]
        ]
        self._extras, self._firsts, self._places, self._numbers = np.array(right, int).reshape(-1, 4).T
        self._weights = np.array(
            [[1 if name in one.values else UNFILLED_WEIGHT for name in attributes] for one in examples]
        )

    def __call__(self, roles: Floats, lengths: Floats) -> tuple[float, Floats, Floats]:
        """With its slopes, shaped as the arguments."""
        odds = np.exp(span_scores(roles, lengths, self._is_word).clip(None, 50))
        totals = 1 + np.add.reduceat(odds.sum(axis=0), self._starts)
        spans, cells = (self._extras, self._firsts, self._places), (self._numbers, self._places)
        right, hits = odds[spans].astype(float) + 1e-30, np.zeros(totals.shape)
        np.add.at(hits, cells, right)
        misfit = (self._weights * (np.log(totals) - np.log(np.where(hits > 0, hits, 1)))).sum()
        odds *= np.repeat(self._weights / totals, self._sizes, axis=0).astype(odds.dtype)
        odds[spans] -= right / hits[cells]
        by_role, covering = np.zeros_like(roles), np.zeros_like(odds[0])
        for extra in reversed(range(min(MAX_LENGTH, len(roles)))):
            covering += odds[extra]
            by_role[extra:, LAST] += odds[extra, : len(roles) - extra]
            by_role[extra:, INSIDE] += covering[: len(roles) - extra]
        by_role[:, FIRST] = covering
        return float(misfit), by_role, odds.sum(axis=1)
