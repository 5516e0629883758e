"""Write a title as the catalog writes them: its pattern, filled with the product's values and the offers' words."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice

from prodsynth.records import ReconciledOffer, Record
from prodsynth.synthesis.classifier import Classifier, Predictor
from prodsynth.synthesis.readiness.names import name_in
from prodsynth.synthesis.readiness.title_words import (
    FEATURES,
    GENERAL_WEIGHTS,
    Source,
    Witnesses,
    Word,
    WordRecords,
    sources_of,
    witnesses_of,
    words_in,
)
from prodsynth.text.quantities import is_numeric, quantities
from prodsynth.text.terms import plain
from prodsynth.text.units import NO_UNIT, UNITS

KEPT = 0.45  # the probability from which a word is kept
ROUNDING = 0.05

_CODE = FEATURES.index("code")
_RESTATED = re.compile(r"\s*[/(]")
_PIECE = re.compile(r"[^\W_]+")
_NUMBERED_MODEL = re.compile(r"\d{3,}[A-Za-z]")  # more often a model than volts or litres
_EDGES = " ,;:-–—/|!*~_"
_BRACKETS = (("(", ")"), ("[", "]"))


class Slot(Record, frozen=True):
    """One place in the pattern: an attribute's value, or a word that most titles have."""

    attribute: str = ""
    word: str = ""
    optional: bool = False  # the word is written only if the offers have it
    before: str = " "
    shortened: bool = False  # of a value that is restated, such as "61 cm (24 in)", only the first form is written
    open: bool = False  # other words often follow it


class Pattern(Record, frozen=True):
    slots: tuple[Slot, ...] = ()
    records: WordRecords = WordRecords()
    coded: bool = False  # nearly every title has a word of letters and digits
    capitals: bool = False  # words begin with one
    homes: dict[str, int] = {}  # a common word -> the slot, past the first, that it stands in or follows


class TitleModel(Record, frozen=True):
    patterns: dict[str, Pattern] = {}  # by category
    words: Classifier = Classifier(GENERAL_WEIGHTS)


def first_form(value: str) -> str:
    return _RESTATED.split(value, maxsplit=1)[0] or value


class Titler:
    def __init__(self, model: TitleModel) -> None:
        self._patterns = model.patterns
        self._predict = Predictor(model.words, FEATURES)

    def __call__(self, category: str, values: Mapping[str, str], offers: Sequence[ReconciledOffer]) -> str:
        pattern = self._patterns.get(category, Pattern())
        witnesses = witnesses_of(offers, pattern.records.spellings)
        filled = _filled(pattern, values, witnesses)
        whole = all(text for slot, text in zip(pattern.slots, filled, strict=True) if slot.attribute)
        if pattern.slots and whole and not any(slot.open for slot in pattern.slots):
            return _joined(pattern.slots, filled, {})
        sources = list(sources_of(witnesses, offers, values, pattern.records))
        chances = iter(self._predict([row for source in sources for row in source.rows]).tolist())
        scored = [(source, list(islice(chances, len(source.words)))) for source in sources]
        title = pattern.slots and _joined(pattern.slots, filled, _other_words(pattern, filled, scored, witnesses))
        return title or _tidy(name_in(scored, offers)) or " ".join(offers[0].title.split()) or category

    def is_bare(self, category: str, title: str) -> bool:
        """Whether it lacks what tells the category's titles apart."""
        pattern, words = self._patterns.get(category, Pattern()), words_in(title)
        if pattern.coded:
            return not any(_has_digit(word.key) and not _is_quantity(word) for word in words)
        return len(words) < min(len(pattern.slots), 2)


def _filled(pattern: Pattern, values: Mapping[str, str], witnesses: Witnesses) -> list[str]:
    """Each slot's text. It is empty where there is no value, or an earlier slot has said the same."""
    said = {word.key for _, words in witnesses for word in words}
    texts: list[str] = []
    for slot in pattern.slots:
        text = values.get(slot.attribute, "") if slot.attribute else slot.word
        text = "" if slot.optional and plain(text) not in said else first_form(text) if slot.shortened else text
        written = {word.key for earlier in texts for word in words_in(earlier)}
        repeated = [word.key in written for word in words_in(text)]
        if any(repeated):
            text = " ".join(word.text for word, again in zip(words_in(text), repeated, strict=True) if not again)
        is_lower_code = pattern.capitals and text.islower() and all(map(is_code, words_in(text)))
        texts.append(text.upper() if is_lower_code else text)
    return texts


def _other_words(
    pattern: Pattern, filled: Sequence[str], scored: Sequence[tuple[Source, list[float]]], witnesses: Witnesses
) -> dict[int, list[str]]:
    """The kept words of the best title, by the slot that they follow."""
    # Words may also stand in for a value that is missing.
    gaps = [at for at, slot in enumerate(pattern.slots) if slot.open or (slot.attribute and not filled[at])] or [0]
    needs_code = pattern.coded and not any(map(is_code, words_in(" ".join(filled))))
    written = Counter(word.text.strip(_EDGES + "()[]") for _, words in witnesses for word in words)

    def placed(source: Source, chances: list[float]) -> tuple[float, dict[Word, int]]:
        slots = [next((n for n, text in enumerate(filled) if _repeats(word, text)), None) for word in source.words]
        kept = [
            chance >= KEPT and slot is None and not _restates(word, filled)
            for word, chance, slot in zip(source.words, chances, slots, strict=True)
        ]
        codes = [at for at, word in enumerate(source.words) if needs_code and slots[at] is None and is_code(word)]
        if codes:  # the product's own, before that of its series
            likeliest = max(
                codes, key=lambda at: (source.rows[at][_CODE], chances[at] + len(source.words[at].key) / 10)
            )
            kept[likeliest] = True
        gap, gain, places = gaps[0], float(bool(codes)), dict[str, tuple[Word, int]]()
        for at, (word, slot) in enumerate(zip(source.words, slots, strict=True)):
            if slot is not None:
                gap = max((one for one in gaps if one <= slot), default=gaps[0])
            elif kept[at] and word.key not in places and not _dangles(source.words, kept, at, pattern):
                places[word.key] = word, gaps[0] if at in codes else pattern.homes.get(word.key, gap)
                gain += chances[at] - KEPT
        return gain, dict(places.values())

    after: dict[int, list[str]] = {}
    for word, gap in max((placed(*one) for one in scored), key=lambda found: found[0], default=(0, {}))[1].items():
        after.setdefault(gap, []).append(_without_repeat(_spelling(word, pattern, written), filled))
    return after


def _without_repeat(text: str, filled: Sequence[str]) -> str:
    """Some codes open with the brand, which the title has already."""
    head, _, rest = text.partition("-")
    return rest if head.isalpha() and _has_digit(rest) and plain(head) in map(plain, filled) else text


def _spelling(word: Word, pattern: Pattern, written: Counter[str]) -> str:
    """The catalog's, or else the offers' usual one."""
    if word.key in pattern.records.spellings and not word.key.isdigit():
        return pattern.records.spellings[word.key]
    own = (text for text in written if plain(text) == word.key)
    text = max(own, key=lambda text: (not text.islower(), written[text], text), default=word.text)
    if not (pattern.capitals and text.islower()) or _is_quantity(word):
        return text
    return text.upper() if is_code(word) else text.capitalize()


def is_code(word: Word) -> bool:
    return _has_digit(word.key) and not word.key.isdigit() and not _is_quantity(word)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_quantity(word: Word) -> bool:
    text = word.text.strip(_EDGES)
    if _NUMBERED_MODEL.fullmatch(text):
        return False
    found = quantities(text) if text[:1].isdigit() and is_numeric(text) else ()
    return bool(found) and found[-1].unit is not NO_UNIT and found[-1].end >= len(text)


def _repeats(word: Word, text: str) -> bool:
    """Shops also write a code in pieces, or with a suffix."""
    if word.key in (own.key for own in words_in(text)) or word.key in _PIECE.findall(text.lower()):
        return True
    key = plain(text)
    if len(key) > 3 and _has_digit(key):
        return (word.key in key and len(word.key) > 1) or key in word.key
    return word.key == key


def _restates(word: Word, filled: Sequence[str]) -> bool:
    """A size that a slot has too, perhaps rounded."""
    if is_code(word) or not word.key[0].isdigit() or not (own := quantities(word.text)):
        return False
    stated = (quantity for text in filled if text[:1].isdigit() for quantity in quantities(text))
    return any(math.isclose(own[0].number, quantity.number, rel_tol=ROUNDING) for quantity in stated)


def _dangles(words: Sequence[Word], kept: Sequence[bool], at: int, pattern: Pattern) -> bool:
    """A number without its unit or its other half, or a letter or a small word without its neighbours."""
    key = words[at].key
    dropped = {near: words[near].key for near in (at - 1, at + 1) if 0 <= near < len(words) and not kept[near]}
    if key.isdigit():
        return dropped.get(at + 1) in UNITS or (len(key) < 3 and any(near[0].isdigit() for near in dropped.values()))
    if pattern.capitals and key.isalpha() and pattern.records.spellings.get(key, "").islower():
        return bool(dropped) or at == len(words) - 1
    return len(key) == 1 and at - 1 in dropped


def _joined(slots: Sequence[Slot], filled: Sequence[str], after: Mapping[int, Sequence[str]]) -> str:
    pieces = (
        (slot.before + text if text else "") + "".join(" " + word for word in after.get(at, ()))
        for at, (slot, text) in enumerate(zip(slots, filled, strict=True))
    )
    return _tidy("".join(pieces))


def _tidy(title: str) -> str:
    for opening, closing in _BRACKETS:
        if title.count(opening) > title.count(closing):
            head, _, tail = title.rpartition(opening)
            title = head if head.strip() else tail
        elif title.count(opening) < title.count(closing):
            title = title.replace(closing, "", 1)
    return " ".join(title.split()).strip(_EDGES)
