"""Which direction a measure is taken in, as in "H x W x D" or "178° (V)". An axis is one letter."""

import re
from functools import lru_cache

from prodsynth.text.terms import fold
from prodsynth.text.tokens import without_accents
from prodsynth.text.units import UNITS

_WORDS = {
    "w": "w b width wide breite breedte largeur larghezza ancho anchura largura szerokosc bredd ширина ш",
    "h": "h a height high hohe hoogte hauteur altezza alto altura wysokosc hojd высота в",
    "d": "d t p depth deep tiefe diepte profondeur profondita profundidad fondo profundidade glebokosc djup глубина г",
    "l": "l length long lange lengte longueur lunghezza largo longitud comprimento dlugosc langd длина д",
    "-": "horizontal horizontaler horizontale orizzontale",
    "|": "v vertical vertikal vertikaler verticale",
}
_AXES = {word: axis for axis, words in _WORDS.items() for word in words.split()}
_EMPTY_WORDS = frozenset(
    "x by size dimension dimensions dimensioni dimensiones abmessungen masse afmetingen product item overall".split()  # noqa: SIM905
)
_WORD = re.compile(r"[^\W\d_]+")
_BETWEEN_LETTERS = re.compile(r"\b([^\W\dx])[x×]([^\W\dx])(?:[x×]([^\W\dx]))?\b")
_JOINED = re.compile(r"[^\W\d_]+(?:\s*[×*/]\s*[^\W\d_]+|\s+x\s+[^\W\d_]+){1,2}")


def _spaced(name: str) -> str:
    return _BETWEEN_LETTERS.sub(lambda found: " x ".join(filter(None, found.groups())), without_accents(fold(name)))


@lru_cache(maxsize=1 << 14)
def axes_in_name(name: str) -> str:
    """Those that it joins, in their order, or else the one that it spells out."""
    name = _spaced(name)
    for joined in _JOINED.findall(name):
        if axes := axes_of_labels([word for word in _WORD.findall(joined) if word != "x"]):
            return axes
    spelled = {_AXES[word] for word in _WORD.findall(name) if len(word) > 1 and word in _AXES}
    return spelled.pop() if len(spelled) == 1 else ""


def axes_of_labels(labels: list[str]) -> str:
    """Empty unless each label names an axis of its own."""
    axes = "".join(_AXES.get(without_accents(label), "") for label in labels)
    if len(set(axes)) < len(labels):
        return ""
    if "|" in axes:
        return axes.replace("h", "-")
    return axes.replace("l", "w") if set(axes) == set("lhd") else axes  # "L" is the width in Romance languages


@lru_cache(maxsize=1 << 14)
def names_only_axes(name: str) -> bool:
    """Whether it is a measure of the product itself, and not of a part or a package."""
    return all(word in _AXES or word in _EMPTY_WORDS or word in UNITS for word in _WORD.findall(_spaced(name)))
