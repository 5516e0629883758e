"""A text as the words by which it is matched to another, in any script."""

import re
import unicodedata
from functools import lru_cache

from prodsynth.text.terms import fold
from prodsynth.text.units import UNITS

MAX_CHARACTERS = 250

_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05bd\u064b-\u0652]")
_INNER_QUOTE = re.compile(r"(?<=[^\W\d])['’`\"׳״](?=[^\W\d])")
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"  # Thai, Lao, kana and Han
_TOKEN = re.compile(
    rf"[{_UNSPACED}]+|(?:(?![{_UNSPACED}])[^\W_]|[\u0900-\u0dff]|(?<=\d)[.,](?=\d\d?(?!\d)))+(?:\+(?!\w))?"
)
_IS_UNSPACED = re.compile(rf"[{_UNSPACED}]")
_MEASURE = re.compile(r"(\d[\d.]*(?:x\d[\d.]*)*)([^\W\d]*)")


@lru_cache(maxsize=1 << 15)
def tokens_of(text: str) -> tuple[str, ...]:
    """Without case or accents. "12x330ml" is three tokens, and a script without spaces gives each two characters."""
    text = without_accents(fold(text[:MAX_CHARACTERS]))
    tokens: list[str] = []
    for token in _TOKEN.findall(_INNER_QUOTE.sub("", text)):
        if token[0].isdigit():
            tokens += _measure(token.replace(",", "."))
        elif not token.isascii() and _IS_UNSPACED.match(token):
            tokens += (token[at : at + 2] for at in range(max(len(token) - 1, 1)))
        else:
            tokens.append(token)
    return tuple(tokens)


def without_accents(text: str) -> str:
    return (
        text if text.isascii() else unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", text)))
    )


def _measure(token: str) -> list[str]:
    found = _MEASURE.fullmatch(token)
    if not found or (found[2] and found[2].isascii() and found[2] not in UNITS):
        return [token]
    numbers = [number.rstrip("0").rstrip(".") if "." in number else number for number in found[1].split("x")]
    return [*filter(None, numbers), found[2]] if found[2] else list(filter(None, numbers))
