"""Learn each category's title pattern from the catalog, and from history which of the offers' words a title keeps."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from statistics import mean
from typing import NamedTuple, TypeVar

import numpy as np

from prodsynth.learning.fitting import Examples, fit_classifier
from prodsynth.learning.readiness.fused import Fused
from prodsynth.learning.schema import products_by_category
from prodsynth.records import CatalogProduct
from prodsynth.synthesis.classifier import Classifier
from prodsynth.synthesis.readiness.title_words import (
    FEATURES,
    GENERAL_WEIGHTS,
    Uses,
    WordRecords,
    look_of,
    sources_of,
    witnesses_of,
    words_in,
)
from prodsynth.synthesis.readiness.titles import Pattern, Slot, TitleModel, first_form, is_code
from prodsynth.text.terms import plain
from prodsynth.work.thinning import thinned

T = TypeVar("T")

MAX_TITLES = 1_000  # of a category
MIN_TITLES = 3
USUAL = 0.5  # the share of titles from which a value or a word is part of the pattern
ALWAYS = 0.85  # ... a word is written unasked
OPEN = 0.15  # ... other words may follow a slot
CODED = 0.7  # ... a title needs a code
MAX_SHARE_OF_TITLE = 0.7  # a longer value is the title again
MAX_ROWS = 25_000
MIN_WORDS = 30  # kept ones, and dropped ones

_Part = tuple[str, str]  # an attribute, or else a word's key
_WORD = re.compile(r"[^\s,;:()]+")
_SEPARATOR = re.compile(r"(?:, | - | – | \| |: )$")


class _Place(NamedTuple):
    start: int
    end: int
    shortened: bool = False


def learn_titles(catalog: Sequence[CatalogProduct], history: Sequence[Fused]) -> tuple[TitleModel, list[str]]:
    """The list says what could not be trained."""
    sold: dict[str, list[Fused]] = defaultdict(list)
    for one in history:
        sold[one.product.category].append(one)
    patterns = {name: _pattern(products, sold[name]) for name, products in products_by_category(catalog).items()}
    rows: list[list[float]] = []
    labels: list[bool] = []
    for product, offers, values in history:
        own = _keys_in(product.title)
        records = patterns[product.category].records
        for source in islice(sources_of(witnesses_of(offers, records.spellings), offers, values, records, own), 3):
            rows += source.rows
            labels += [word.key in own for word in source.words]
        if len(rows) > MAX_ROWS:
            break
    examples = Examples(FEATURES, np.array(rows, float), np.array(labels, bool), np.ones(len(labels)))
    if examples.fewer_answers < MIN_WORDS:
        note = "titles keep the words that offers share: history is too small to learn which words the catalog keeps"
        return TitleModel(patterns, Classifier(GENERAL_WEIGHTS)), [note] * (len(labels) < 10 * MIN_WORDS)
    return TitleModel(patterns, fit_classifier(examples, GENERAL_WEIGHTS)), []


def _pattern(products: Sequence[CatalogProduct], history: Sequence[Fused]) -> Pattern:
    some = thinned(products, MAX_TITLES)
    titles = [words_in(product.title) for product in some]
    lower = [word.text.islower() for words in titles for word in words if word.text.isalpha()]
    coded = sum(any(map(is_code, words)) for words in titles) >= CODED * len(titles)
    slots, homes = _slots(some)
    return Pattern(slots, _records(products, history), coded, sum(lower) < OPEN * len(lower), homes)


def _keys_in(title: str) -> frozenset[str]:
    """With the pieces of a code, which shops write apart."""
    pieces = filter(None, map(plain, re.split(r"\W", title)))
    return frozenset((*(word.key for word in words_in(title)), *pieces))


def _records(products: Sequence[CatalogProduct], history: Sequence[Fused]) -> WordRecords:
    written: dict[str, list[str]] = defaultdict(list)
    for product in thinned(products, 5 * MAX_TITLES):
        for key, text in dict(words_in(product.title)).items():
            written[key].append(text.strip(",;:()[]"))
    spellings = {key: _commonest(own) for key, own in sorted(written.items()) if len(own) > 1}
    words: dict[str, Uses] = {}
    looks: dict[str, Uses] = {}
    for product, offers, _ in history:
        own = _keys_in(product.title)
        for key, word in {word.key: word for _, title in witnesses_of(offers, spellings) for word in title}.items():
            for uses, name in ((words, key), (looks, look_of(word))):
                kept, seen = uses.get(name, (0, 0))
                uses[name] = kept + (key in own), seen + 1
    return WordRecords(
        {key: uses for key, uses in sorted(words.items()) if uses[1] > 1},
        dict(sorted(looks.items())),
        {key: len(written[key]) for key in spellings},
        spellings,
    )


def _slots(products: Sequence[CatalogProduct]) -> tuple[tuple[Slot, ...], dict[str, int]]:
    """With the homes of words. There are none unless most titles open with a value."""
    if len(products) < MIN_TITLES:
        return (), {}
    found = [_values_in(product) for product in products]
    parts = _usual(found, products)
    found = [_with_words(_apart(own, parts), product.title) for own, product in zip(found, products, strict=True)]
    parts = _usual(found, products)
    found = [{part: place for part, place in own.items() if part in parts} for own in found]
    opened = sum(any(part[0] and not place.start for part, place in own.items()) for own in found)
    if opened < USUAL * len(products):
        return (), {}

    def slot_of(part: _Part) -> tuple[float, Slot]:
        uses = [(one.title, own[part], own) for one, own in zip(products, found, strict=True) if part in own]
        follows = (
            title[place.end : min((other.start for other in own.values() if other.start >= place.end), default=None)]
            for title, place, own in uses
        )
        separators = (_SEPARATOR.search(title[: place.start]) for title, place, _ in uses)
        return mean(place.start / len(title) for title, place, _ in uses), Slot(
            attribute=part[0],
            word="" if part[0] else _commonest(title[place.start : place.end] for title, place, _ in uses),
            optional=not part[0] and len(uses) < ALWAYS * len(products),
            before=_commonest(mark[0] if mark else " " for mark in separators),
            shortened=_commonest(place.shortened for _, place, _ in uses),
            open=sum(bool(plain(text)) for text in follows) >= OPEN * len(uses),
        )

    slots = {part: slot_of(part) for part in parts}
    parts.sort(key=lambda part: slots[part][0])
    return tuple(slots[part][1] for part in parts), _homes(products, found, parts)


def _homes(
    products: Sequence[CatalogProduct], found: Sequence[Mapping[_Part, _Place]], parts: Sequence[_Part]
) -> dict[str, int]:
    uses: dict[str, list[int]] = defaultdict(list)
    for product, places in zip(products, found, strict=True):
        for word in _WORD.finditer(product.title) if len(places) == len(parts) else ():
            uses[plain(word[0])].append(sum(place.start <= word.start() for place in places.values()) - 1)
    homes = {key: _commonest(own) for key, own in sorted(uses.items()) if len(own) >= max(MIN_TITLES, len(found) / 50)}
    return {key: home for key, home in homes.items() if home > 0 and key.isalpha()}


def _values_in(product: CatalogProduct) -> dict[_Part, _Place]:
    title, places = product.title.lower(), {}
    for attribute, value in product.attributes.items():
        for text in (
            dict.fromkeys((value.lower(), first_form(value).lower())) if len(title) == len(product.title) else ()
        ):
            start = title.find(text)
            end = start + len(text)
            if (
                start >= 0
                and plain(text)
                and not (title[start - 1 : start].isalnum() or title[end : end + 1].isalnum())
            ):
                places[attribute, ""] = _Place(start, end, len(text) < len(value))
                break
    return places


def _usual(found: Sequence[Mapping[_Part, _Place]], products: Sequence[CatalogProduct]) -> list[_Part]:
    """The commonest first."""
    shares: dict[_Part, list[float]] = defaultdict(list)
    for own, product in zip(found, products, strict=True):
        for part, place in own.items():
            shares[part].append((place.end - place.start) / len(product.title))
    usual = (part for part, own in shares.items() if len(own) >= USUAL * len(found) and mean(own) < MAX_SHARE_OF_TITLE)
    return sorted(usual, key=lambda part: (-round(len(shares[part]) / len(found), 1), mean(shares[part]), part))


def _apart(places: Mapping[_Part, _Place], parts: Iterable[_Part]) -> dict[_Part, _Place]:
    """Of two values that overlap, the earlier part keeps the place."""
    kept: dict[_Part, _Place] = {}
    for part in parts:
        if part in places and _is_free(places[part], kept):
            kept[part] = places[part]
    return kept


def _with_words(places: Mapping[_Part, _Place], title: str) -> dict[_Part, _Place]:
    words = {("", plain(word[0])): _Place(*word.span()) for word in _WORD.finditer(title)}
    return {**places, **{part: place for part, place in words.items() if part[1] and _is_free(place, places)}}


def _is_free(place: _Place, taken: Mapping[_Part, _Place]) -> bool:
    return all(place.end <= other.start or other.end <= place.start for other in taken.values())


def _commonest(items: Iterable[T]) -> T:
    return Counter(items).most_common(1)[0][0]
