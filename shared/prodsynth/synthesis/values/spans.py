"""Find values among the words of an offer's title and descriptions.

A span is a few neighbouring tokens. Its score for an attribute is the sum of the weights of its first token, its last
token, each of its tokens and its length. All spans compete with each other and with "the text does not say".
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from prodsynth.records import Claim, Offer, Pair, Record
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.denials import DENY_LAST, DENY_NEXT
from prodsynth.text.terms import pairs_of
from prodsynth.text.words import shape

SPAN = "span"  # the conversion of these claims
MAX_LENGTH = 8  # tokens of a span
MAX_TOKENS = 220  # of an offer
MIN_PROSE = 60  # characters; a shorter value is a pair's, which the rules read
MIN_CHANCE = 0.3
FIRST, LAST, INSIDE = ROLES = range(3)

# A number is parted from a short word after it, which is a unit or a label. A code stays whole.
_TOKEN = re.compile(
    r"\d+(?:[.,]\d+)*(?=[^\W\d]{1,3}\b|x\d)|(?<=\d)x(?=\d)|[\u3040-\u30ff\u3400-\u9fff]"
    r"|[^\W_\u3040-\u30ff\u3400-\u9fff]+(?:(?<=\d)[.,]\d+)*|\S"
)


class SpanModel(Record, frozen=True):
    """For one category."""

    attributes: tuple[str, ...] = ()
    features: tuple[str, ...] = ()
    weights: bytes = b""  # float16, by feature, role and attribute
    lengths: tuple[tuple[float, ...], ...] = ()  # by length and attribute
    reads_descriptions: bool = True  # or titles alone, which is much quicker
    known: dict[str, tuple[int, ...]] = {}  # the key of a catalog value -> the attributes that have it


class Token(NamedTuple):
    word: str  # without case; empty where one text ends and the next begins
    source: int
    start: int
    end: int


class Prose(NamedTuple):
    sources: list[tuple[str, str]]  # name and text, the title first
    tokens: list[Token]

    def words(self, first: int, length: int) -> list[str]:
        return [token.word for token in self.tokens[first : first + length]]

    def denies(self, first: int, length: int) -> bool:
        after = [word for word in self.words(first + length, 2) if word != "-"]
        return (first > 0 and self.tokens[first - 1].word in DENY_NEXT) or (bool(after) and after[0] in DENY_LAST)

    def spans(self) -> Iterator[tuple[int, int, str]]:
        """Each span's first token, length and key."""
        for first in range(len(self.tokens)):
            key = ""
            for length, token in enumerate(self.tokens[first : first + MAX_LENGTH], 1):
                if not token.word:
                    break
                key += token.word
                yield first, length, key


def prose_of(title: str, pairs: Iterable[Pair]) -> Prose:
    sources = [("title", title), *(pair for pair in pairs if len(pair[1]) >= MIN_PROSE)]
    tokens: list[Token] = []
    for place, (_, text) in enumerate(sources):
        found = _TOKEN.finditer(text, 0, 12 * max(MAX_TOKENS - len(tokens), 0))
        tokens += [*(Token(one[0].casefold(), place, *one.span()) for one in found), Token("", place, 0, 0)]
    return Prose(sources, tokens[:MAX_TOKENS])


def key_of(value: str) -> str:
    return "".join(value.casefold().split())


def features_of(prose: Prose, known: Mapping[str, tuple[int, ...]]) -> list[list[str]]:
    """What is true of each token."""
    tokens = prose.tokens
    written = [prose.sources[token.source][1][token.start : token.end] for token in tokens]
    words = ["", "", "", *("0" if token.word[:1].isdigit() else token.word for token in tokens), "", "", ""]
    looks = ["", *map(_look, written), ""]
    places: dict[str, set[bool]] = defaultdict(set)
    for token in tokens:
        places[token.word].add(token.source > 0)
    features = []
    for at, token in enumerate(tokens):
        third, second, before, _, after, next_but_one, last = words[at : at + 7]
        part = "prose" if token.source else "title"
        glued = (at > 0 and tokens[at - 1].end == token.start, bool(after) and tokens[at + 1].start == token.end)
        features.append(
            [
                *(part, f"{part} {min(at, 6)}", f"{part} {looks[at + 1]} {len(places[token.word])}", f"glued {glued}"),
                *(f"is {token.word}", f"shape {shape(token.word)}", f"ends {token.word[-3:]}"),
                *(f"before {before}", f"before {second} {before}", f"left {second}", f"left {third}"),
                *(f"after {after}", f"after {after} {next_but_one}", f"right {next_but_one}", f"right {last}"),
                *(f"looks before {looks[at]} {looks[at + 1]}", f"looks after {looks[at + 1]} {looks[at + 2]}"),
            ]
        )
    reach: dict[int, int] = defaultdict(int)
    for first, length, key in sorted((span for span in prose.spans() if span[2] in known), key=_longest_first):
        for attribute in known[key]:
            if first + length > reach[attribute]:  # not within a longer one
                reach[attribute] = first + length
                features[first].append(f"opens {attribute}")
                features[first + length - 1].append(f"closes {attribute}")
                for own in features[first : first + length]:
                    own.append(f"within {attribute}")
    return features


def _longest_first(span: tuple[int, int, str]) -> tuple[int, int]:
    return span[0], -span[1]


def _look(text: str) -> str:
    if text.isalpha():
        return "A" if text.isupper() else "Aa" if text[0].isupper() else "a"
    return text if len(text) < 2 and not text.isdigit() else "a0" if any(map(str.isalpha, text)) else "0"


def span_scores(roles: Floats, lengths: Floats, is_word: Floats) -> Floats:
    """By length, first token and attribute. `roles` is by token, role and attribute."""
    count = len(roles)
    inside = np.where(is_word[:, None] > 0, roles[:, INSIDE], -np.inf)
    scores = np.full((MAX_LENGTH, count, roles.shape[2]), -np.inf, roles.dtype)
    running = roles[:, FIRST]
    for extra in range(min(MAX_LENGTH, count)):
        running = running[: count - extra] + inside[extra:]
        scores[extra, : count - extra] = running + roles[extra:, LAST] + lengths[extra]
    return scores


class SpanReader:
    def __init__(self, model: SpanModel) -> None:
        self.attributes = model.attributes
        self._known = model.known
        self._reads_descriptions = model.reads_descriptions
        self._rows = {feature: row for row, feature in enumerate(model.features)}
        weights = np.frombuffer(model.weights, "<f2").reshape(len(model.features), len(ROLES), -1)
        self._weights = np.concatenate([weights, np.zeros_like(weights[:1])]).astype(float)
        self._lengths = np.array(model.lengths)

    def __call__(self, offer: Offer, title: str) -> list[Claim]:
        """For each attribute, the words that most likely give its value."""
        prose = prose_of(title, pairs_of(offer) if self._reads_descriptions else ())
        features = features_of(prose, self._known)
        rows = [self._rows.get(feature, -1) for own in features for feature in own]
        roles = np.add.reduceat(self._weights[rows], np.cumsum([0, *map(len, features[:-1])]))
        is_word = np.array([bool(token.word) for token in prose.tokens], float)
        odds = np.exp(span_scores(roles, self._lengths, is_word).clip(None, 50))
        chances = odds / (1 + odds.sum(axis=(0, 1)))
        claims = (self._likeliest(prose, name, chances[..., place]) for place, name in enumerate(self.attributes))
        return [claim for claim in claims if claim]

    def _likeliest(self, prose: Prose, attribute: str, chances: Floats) -> Claim | None:
        """A value that stands in several places has the chances of all."""
        by_key: dict[str, list[tuple[float, int, int]]] = defaultdict(list)
        for extra, first in np.argwhere(chances > 0.01).tolist():
            if not prose.denies(first, extra + 1):
                by_key["".join(prose.words(first, extra + 1))].append((chances[extra, first], first, first + extra))
        places = max(by_key.values(), key=lambda own: sum(place[0] for place in own), default=[])
        if (chance := sum(place[0] for place in places)) < MIN_CHANCE:
            return None
        opening, closing = (prose.tokens[at] for at in max(places)[1:])
        name, text = prose.sources[opening.source]
        words = text[opening.start : closing.end]
        return Claim(attribute, words, name, words, round(float(chance), 3), SPAN)
