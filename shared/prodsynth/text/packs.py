"""How many pieces a title sells at once."""

import re

MAX_CHARACTERS = 250

_PACK_HINT = re.compile(r"p[ac]*k| of | de | da |^lot |^\d\d? ?x ")
_PACK = re.compile(
    r"\b(?:(?:lot|pack|box|case|bundle) of|(?:lot|pack|paquete) de|confezione da) (\d{1,3})\b(?![\"'.,]\d?)"
    r"|^lot (\d\d?) |(?<![\w.,])(\d{1,3})(?:er)?[ -]?(?:pack|pk)\b"
    r"|^([2-9]|\d\d) ?x (?=[a-z]{2})"
    r"|\b(?:twin|dual|double)[ -]?pack\b",
    re.I,
)
_SET_HINT = re.compile(r"set|pc|pi[eè][cz]|pez|teil|stück|\sx ?\d")
_SET = re.compile(
    r"\bset (?:of|de|di|van|mit) (\d{1,3})\b(?![\"'.,]\d?)"
    r"|(?<![\w.,])(\d{1,3})(?:er[ -]?set|[ -]?(?:pcs?|pieces?|pièces|piezas|pezzi|teilig|stück))\b"
    r"|(?<=[^\W\d]{3}) x ?(\d\d?)$",
    re.I,
)


def pack_size(title: str) -> int:
    """How many of one product are bundled, as in "lot of 5" or "2-pack"."""
    found = _PACK_HINT.search(title.lower()) and _PACK.search(title[:MAX_CHARACTERS])
    return max(int(next(filter(None, found.groups()), 2)), 1) if found else 1


def piece_count(title: str) -> int:
    """The size of a pack, or else of a set that may be the product itself, as in "set of 6" or "6 pcs"."""
    if (size := pack_size(title)) > 1:
        return size
    found = _SET_HINT.search(title.lower()) and _SET.search(title[:MAX_CHARACTERS])
    return max(int(next(filter(None, found.groups()))), 1) if found else 1
