"""Numbers with their units, yes/no words, and when two values say the same thing."""

import re
from functools import lru_cache
from typing import NamedTuple

from prodsynth.text.terms import fold, plain
from prodsynth.text.units import NO_UNIT, UNITS, Unit, convert, to_base

TOLERANCE = 0.015  # covers the rounding that a conversion between units brings

_YES = "yes y true 1 si sì sí ja oui sim tak ano áno да так evet igen kyllä ναι はい 是 有 ✓ ✔"
_NO = "no n false 0 none nein non nee nej nei não nao nie ne нет ні hayır nem ei όχι いいえ 否 无 ✗ ✘"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)

_MOJIBAKE = re.compile("[ÂÃ][\x80-\xbf]|â[€„][^\x00-\x7f]")
_UNIT = "|".join(re.escape(spelling) for spelling in sorted(UNITS, key=lambda spelling: (-len(spelling), spelling)))
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
# "1/2" is a fraction after a whole number, before inches, or with a fraction's own slash. Else it is two numbers.
_PART = r"[0-9]{1,2}/(?:2|4|8|16|32|64)(?![0-9]|[.,/][0-9])"
FRACTION = (
    rf"(?<![0-9/.,])(?:(?:[0-9]{{1,3}}[ -])?[0-9]{{1,2}}⁄[1-9][0-9]?|[0-9]{{1,3}}[ -]{_PART}"
    rf"|{_PART}(?=[\s-]?(?:\"|''|”|′′|in\b|inch|zoll|lb|oz|gal)))"
)
_QUANTITY = re.compile(
    r"(?=[-−.0-9])"  # only for speed
    r"(?P<sign>(?<![^\s(:/])[-−](?<![\w°%\"]\s.))?"
    rf"(?P<digits>{FRACTION}"
    r"|[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+(?:\.[0-9]+)?|(?:\.[0-9]{3})+,[0-9]+|(?:\.[0-9]{3}){2,}"
    r"|(?:'[0-9]{3})+|(?: 000)+)(?![0-9])|^[1-9][0-9]?(?: [0-9]{3})+(?![0-9])(?:,[0-9]+)?"
    r"|[0-9]{1,18}(?:[.,][0-9]{1,18})?|(?<![\w.])\.[0-9]{1,18})"
    rf"(?:[\s-]?\s?(?P<unit>{_UNIT})(?:(?<=\W)|(?![^\W\d])|(?=x\s?\d)))?"
)
_JOINER = re.compile(r"\s*(?:[x×*/~–-]|to|by)\s*\+?")
_THOUSANDS_COMMA = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_EITHER_MARK = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_MIXED_UNITS = {("hr", "min"), ("min", "s"), ("ft", "in"), ("lb", "oz"), ("m", "cm"), ("kg", "g")}
_FEET = ("'", "′", "’")
_SIGNS = re.compile(r"\++(?!\w)|(?<=\b[a-z])[-#]$")


class Quantity(NamedTuple):
    number: float
    unit: Unit  # NO_UNIT when the text gives none
    start: int  # start and end are places in `normal(text)`
    end: int
    otherwise: float | None = None  # "1.200" is 1.2 or 1200, and "1,200" the reverse

    @property
    def amount(self) -> float:
        """The number in its dimension's base unit."""
        return to_base(self.number, self.unit)


def repair(text: str) -> str:
    """Undo UTF-8 that was read as Windows-1252, such as "Â°"."""
    return text if text.isascii() else _MOJIBAKE.sub(_decoded, text)


def _decoded(found: re.Match[str]) -> str:
    try:
        return b"".join(char.encode("latin-1" if ord(char) < 256 else "cp1252") for char in found[0]).decode()
    except UnicodeError:
        return found[0]


def normal(text: str) -> str:
    """The text as it is parsed: repaired and case-folded."""
    if text.isascii():
        return text.lower()
    text = _VULGAR_FRACTION.sub(r" \g<0>", repair(text))  # or "1½" would become "11⁄2"
    return fold(text.replace("º", "°").replace("˚", "°")).replace("  ", " ").lstrip()


@lru_cache(maxsize=1 << 16)
def value_key(text: str) -> str:
    """Like `plain`, but "A+" is not "A"."""
    return plain(repair(text)) + "".join(_SIGNS.findall(fold(text).strip()))


@lru_cache(maxsize=1 << 16)
def quantities(text: str) -> tuple[Quantity, ...]:
    """The text's numbers in order. In "2 x 3 cm" or "2-3 cm" both have the unit."""
    text = normal(text)
    found: list[Quantity] = []
    for hit in _QUANTITY.finditer(text):
        digits, sign = hit["digits"], -1 if hit["sign"] else 1
        quantity = Quantity(sign * _number(digits), UNITS.get(hit["unit"], NO_UNIT), *hit.span())
        if len(digits) > 4 and _EITHER_MARK.fullmatch(digits):
            quantity = quantity._replace(otherwise=sign * float(digits.replace(".", "").replace(",", ".")))
        if found and quantity.unit is not NO_UNIT and (both := _mixed(found[-1], quantity, text)):
            found[-1] = both
        else:
            found.append(quantity)
    for place in range(len(found) - 2, -1, -1):
        this, following = found[place], found[place + 1]
        if this.unit is NO_UNIT and _JOINER.fullmatch(text, this.end, following.start):
            found[place] = this._replace(unit=following.unit)
    return tuple(found)


def _mixed(large: Quantity, small: Quantity, text: str) -> Quantity | None:
    """Such as "1 h 30 min", as one quantity."""
    gap = text[large.end : small.start].strip()
    unit = UNITS["ft"] if large.unit is NO_UNIT and gap in _FEET else large.unit if gap in ("", "and", ",") else NO_UNIT
    if (unit.symbol, small.unit.symbol) not in _MIXED_UNITS or not 0 <= small.amount < unit.size:
        return None
    return Quantity(
        round(large.number * unit.size / small.unit.size) + small.number, small.unit, large.start, small.end
    )


def _number(digits: str) -> float:
    if digits.isdigit():
        return float(digits)
    if "/" in digits or "⁄" in digits:
        *whole, above, below = map(int, re.findall(r"[0-9]+", digits))
        return sum(whole) + above / below
    digits = digits.replace(" ", "").replace("'", "")
    if _THOUSANDS_COMMA.fullmatch(digits):
        return float(digits.replace(",", ""))
    if "," in digits or digits.count(".") > 1:
        return float(digits.replace(".", "").replace(",", "."))
    return float(digits)


@lru_cache(maxsize=1 << 16)
def flag(text: str) -> bool | None:
    """True or False if the whole text is a word for yes or no."""
    return _FLAGS.get(normal(text).strip(" .!\t\r\n"))


def close(one: float, other: float) -> bool:
    return abs(one - other) <= TOLERANCE * max(abs(one), abs(other))


def same_quantity(one: Quantity, other: Quantity) -> bool:
    """A number without a unit is taken to be in the other's."""
    if one.unit is other.unit is NO_UNIT and one.number.is_integer() and other.number.is_integer():
        return one.number == other.number  # a year or a count, which no conversion has rounded
    if one.unit is NO_UNIT or other.unit is NO_UNIT:
        return close(one.number, other.number) or close(one.amount, other.amount)
    if one.unit.dimension == other.unit.dimension == "data":
        return one.number == convert(other.number, other.unit, one.unit) or other.number == convert(
            one.number, one.unit, other.unit
        )
    return one.unit.dimension == other.unit.dimension and close(one.amount, other.amount)


@lru_cache(maxsize=1 << 16)
def is_numeric(text: str) -> bool:
    """Whether the text is mainly quantities, unlike a code or a phrase that has a digit in it."""
    found, text = quantities(text), normal(text)
    if not found or text[max(found[0].start - 1, 0) : found[0].start].isalpha() or found[0].number >= 1e10:
        return False
    if found[0].unit is NO_UNIT and re.match(r"[^\W\dx]|-[^\W\d]", text[found[0].end :]):
        return False
    return len(plain(text[: found[0].start])) <= 6 or found[0].unit is not NO_UNIT


def same_value(one: str, other: str) -> bool:
    """Equal as yes/no words, as quantities (as many as both state), or else as text."""
    if flag(one) is not None and flag(other) is not None:
        return flag(one) == flag(other)
    if is_numeric(one) and is_numeric(other):
        return all(map(same_quantity, quantities(one), quantities(other)))
    return value_key(one) == value_key(other)
