"""A title or value as a row of words, and what general knowledge says of them."""

import re
from functools import lru_cache
from typing import NamedTuple

from prodsynth.text.terms import fold

MAX_CHARACTERS = 250  # of a title; what follows is description
JOINERS = frozenset("-/.#_")
# "AX950+" is not "AX950", nor "HD-1.5M" "HD-15M".
_WORD = re.compile(r"((?<![\w.])\d\d?\.\d[^\W\d_]{0,2}(?![\w.])|[^\W_]+(?:(?<=\d)\+(?![\w+]))?)")
_NUMERALS = {"ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6", "vii": "7"}
_GENERATION = re.compile(
    r"(?:\b|(?<=\d[a-z])|(?<=\d))"
    r"(?:(?:(?:mark|mk|gen)[ .-]?|(?<=[a-z-]\d{3})m(?: (?=i))?)(iii|ii|iv|vii|vi|v|[2-9])|(?<![a-z])(iii|ii|iv))\b",
    re.I,
)
_GENERATION_HINT = re.compile(r"ii|iv\b|mark|mk|gen|\d{3}m")


class Words(NamedTuple):
    folded: tuple[str, ...]
    written: tuple[str, ...]
    gaps: tuple[str, ...]  # what stands before each word, and after the last

    def text(self, start: int, end: int) -> str:
        text = self.written[start]
        for at in range(start + 1, end):
            text += self.gaps[at] + self.written[at]
        return text

    def joined(self, at: int) -> bool:
        """Whether punctuation alone, as in "AB-12", ties this word to the one before."""
        return 0 < at < len(self.folded) and self.gaps[at] in JOINERS


@lru_cache(maxsize=1 << 12)
def words_of(text: str) -> Words:
    """A generation ("Mark II", "mk2", "II") is one word, the same in every spelling. "800m2" is an area."""
    text = text[:MAX_CHARACTERS]
    pieces: list[str] = [""]
    generations: dict[int, str] = {}
    position = 0
    # The hint is much quicker than the full pattern, and rules out most texts.
    for found in (*(_GENERATION.finditer(text) if _GENERATION_HINT.search(text.lower()) else ()), None):
        gap, *rest = _WORD.split(text[position : found.start() if found else None])
        pieces[-1] += gap
        pieces += rest
        if found:
            numeral = fold(found[1] or found[2])
            generations[len(pieces) // 2] = "mk" + _NUMERALS.get(numeral, numeral)
            pieces += [found[0], ""]
            position = found.end()
    written = pieces[1::2]
    folded = list(map(str.lower if text.isascii() else fold, written))
    for at, generation in generations.items():
        folded[at] = generation
    return Words(tuple(folded), tuple(written), tuple(pieces[::2]))


GENERATIONS = frozenset(f"mk{number}" for number in range(2, 10))


@lru_cache(maxsize=1 << 16)
def shape(word: str) -> str:
    """Letters become "a" and digits "9"."""
    return "".join("9" if character.isdigit() else "a" for character in word)


@lru_cache(maxsize=1 << 16)
def outline(word: str) -> str:
    """The shape without its repeats."""
    return re.sub(r"(.)\1+", r"\1", shape(word))
