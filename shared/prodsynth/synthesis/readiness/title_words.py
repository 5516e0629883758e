"""Which words of the offers' titles belong in a product's title."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, chain
from typing import NamedTuple

from prodsynth.records import CODE_CLAIM, ReconciledOffer, Record
from prodsynth.text.terms import plain
from prodsynth.text.words import shape

MAX_SOURCES = 5
MAX_WITNESSES = 24
MAX_WORDS = 24  # of one title
MAX_PIECES = 4
PRIOR_USES = 2

GENERAL_WEIGHTS = {
    "bias": -0.5,
    "record": 0.6,
    "record before": 0.1,
    "record after": 0.1,
    "record of its look": 0.2,
    "in the catalog": 0.5,
    "shared": 3.0,
    "shared by offers": 0.5,
    "alone": 0.0,
    "place": -0.3,
    "before the code": 0.3,
    "code": 3.0,
    "value": -0.5,
    "record so far": 0.0,
}
FEATURES = tuple(name for name in GENERAL_WEIGHTS if name != "bias")

_WORD = re.compile(r"[^\s|,;]+(?:(?<=\d),\d[^\s|,;]*)?[,;]?")
_INNER_MARK = re.compile(r"\w[-./]\w")

Uses = tuple[int, int]  # the products whose catalog title kept it, of those whose offers had it


class WordRecords(Record, frozen=True):
    """For one category. Words go by their plain forms."""

    words: dict[str, Uses] = {}
    looks: dict[str, Uses] = {}
    in_catalog: dict[str, int] = {}  # the catalog's titles that have the word
    spellings: dict[str, str] = {}  # the catalog's


class Word(NamedTuple):
    key: str
    text: str  # with the punctuation around it


Witnesses = list[tuple[str, tuple[Word, ...]]]


class Source(NamedTuple):
    words: tuple[Word, ...]
    rows: list[list[float]]  # by FEATURES


@lru_cache(maxsize=1 << 12)
def words_in(title: str) -> tuple[Word, ...]:
    return tuple(Word(key, text) for text in _WORD.findall(title[:300]) if (key := plain(text)))[:MAX_WORDS]


def look_of(word: Word) -> str:
    return f"{shape(word.key)[:4]} {min(len(word.key), 7)}"


def witnesses_of(offers: Sequence[ReconciledOffer], spellings: Mapping[str, str]) -> Witnesses:
    """Merchants and their titles' words, each merchant's first title before any second."""
    turns: Counter[str] = Counter()
    ranked = []
    for offer in offers:
        turns[offer.merchant] += 1
        ranked.append((turns[offer.merchant], offer.ref, offer.clean_title or offer.title))
    titles = [(ref[0], words) for _, ref, title in sorted(ranked)[:MAX_WITNESSES] if (words := words_in(title))]
    stated = (word for code in _codes_of(offers) for word in words_in(code))
    marked = (word for word in chain(*(words for _, words in titles), stated) if _INNER_MARK.search(word.text))
    whole = {word.key: word for word in marked}
    return [(merchant, _mended(words, whole, spellings)) for merchant, words in titles]


def _codes_of(offers: Sequence[ReconciledOffer]) -> list[str]:
    return [claim.value for one in offers[:MAX_WITNESSES] for claim in one.claims if claim.conversion == CODE_CLAIM]


def _mended(words: Sequence[Word], whole: Mapping[str, Word], spellings: Mapping[str, str]) -> tuple[Word, ...]:
    """Some shops strip punctuation, and write "AB 12" where others have "AB-12"."""
    mended, at = [], 0
    while at < len(words):
        keys = list(accumulate(word.key for word in words[at : at + MAX_PIECES]))
        known = (n for n in range(len(keys), 1, -1) if keys[n - 1] in whole or "-" in spellings.get(keys[n - 1], ""))
        key = keys[(pieces := next(known, 1)) - 1]
        mended.append(words[at] if pieces == 1 else whole.get(key) or Word(key, spellings[key]))
        at += pieces
    return tuple(mended)


def sources_of(
    witnesses: Witnesses,
    offers: Sequence[ReconciledOffer],
    values: Mapping[str, str],
    records: WordRecords,
    own_title: frozenset[str] | None = None,
) -> Iterator[Source]:
    """The titles to choose from. `own_title` has the words of a catalog product, to be left out of the records."""
    sellers: dict[str, list[str]] = defaultdict(list)
    for merchant, words in witnesses:
        for key in {word.key for word in words}:
            sellers[key].append(merchant)
    merchants = len({merchant for merchant, _ in witnesses})
    codes = list(map(plain, _codes_of(offers)))
    code = min(codes, key=lambda one: (-codes.count(one), one), default="")
    stated = {word.key for value in values.values() if len(value) < 30 for word in words_in(value)}

    def described(word: Word) -> tuple[float, ...]:
        own = own_title is not None and word.key in own_title
        kept, seen = records.words.get(word.key, (0, 0))
        kept, seen = max(kept - own, 0), max(seen - (own_title is not None), 0)
        usual = _rate(records.looks.get(look_of(word), (0, 0)), 0.5)
        others = sellers[word.key]
        return (
            _odds(_rate((kept, seen), usual)),
            _odds(usual),
            math.log1p(max(records.in_catalog.get(word.key, 0) - own, 0)),
            (len(set(others)) - 0.5) / merchants - 0.5,
            (len(others) - 0.5) / len(witnesses) - 0.5,
            merchants == 1,
        )

    def typicality(words: tuple[Word, ...]) -> float:
        return sum(len(sellers[word.key]) for word in words) / (len(words) + 6)

    for words in sorted(dict.fromkeys(words for _, words in witnesses), key=typicality, reverse=True)[:MAX_SOURCES]:
        facts = list(map(described, words))
        own_records = [0.0, *(fact[0] for fact in facts), 0.0]
        is_code = [bool(code) and _is_part_of(word.key, code) for word in words]
        code_at = is_code.index(True) if any(is_code) else 0
        rows = [
            [
                *(record, own_records[at], own_records[at + 2], *rest),
                *(math.log1p(at), at < code_at, is_code[at], words[at].key in stated, min(own_records[: at + 1])),
            ]
            for at, (record, *rest) in enumerate(facts)
        ]
        yield Source(words, rows)


def _is_part_of(word: str, code: str) -> bool:
    return code in word or (len(word) > 1 and word in code)


def _rate(uses: Uses, prior: float) -> float:
    return (min(uses) + PRIOR_USES * prior) / (uses[1] + PRIOR_USES)


def _odds(chance: float) -> float:
    return math.log((chance + 0.01) / (1.01 - chance))
