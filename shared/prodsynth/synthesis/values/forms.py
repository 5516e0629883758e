"""What one catalog attribute's values look like, and how to write a new value the same way."""

import math
import re
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from prodsynth.records import Record
from prodsynth.text.quantities import Quantity, quantities, repair
from prodsynth.text.units import NO_UNIT, UNITS, Unit, convert, from_base, to_base

Kind = Literal["flag", "number", "date", "choice", "list", "code", "text"]
Amounts = tuple[float, ...]  # in the dimension's base unit
Run = tuple[Quantity, ...]  # numbers that belong together, as a merchant wrote them

NUMERAL = re.compile(r"(?:(?<![^\s(:/])-(?<![\w°%\"]\s.))?(?:[0-9]+(?:[.,][0-9]+)*|(?<![\w.])\.[0-9]+)")
_JOINTS = {
    "x": re.compile(r"\s*(?:\(?\w{1,2}\)?\s*)?[x×*]\s*"),
    ":": re.compile(r"\s*:\s*"),
    "/": re.compile(r"\s*(?:\(\w\)\s*)?/\s*\+?"),
    "-": re.compile(r"\s*(?:[~–-]|to)\s*(?:\+|f/?)?"),
}
_SIGNIFICANT_DIGITS = 3
_FINEST_FRACTION = 32


class Shape(Record, frozen=True):
    """One way in which the catalog writes a quantity, and the amounts that it writes so."""

    example: str
    low: float
    high: float


class Form(Record, frozen=True):
    kind: Kind
    longest: int = 0  # characters
    # A value's or a list item's key -> the catalog's spelling; "yes" and "no" for a flag; a month's number for a date.
    spellings: dict[str, str] = {}
    separator: str = ", "
    shapes: tuple[Shape, ...] = ()  # the most used first
    units: tuple[str, ...] = ()  # likewise
    joint: str = ""  # what joins the numbers of a value that has several
    bounds: tuple[tuple[float, float], ...] = ()  # the plausible amounts of each number
    decimal_mark: str = ""  # empty: as in the shape's example
    thousands_mark: str = ""
    before_fraction: str = ""  # what follows a whole number, where the catalog writes fractions
    binary: bool = False  # it writes 2048 MB, not 2000
    ending: str = ""  # that every number has
    layout: str = ""  # of a date, for `str.format`
    addresses: bool = False  # its codes are web or mail addresses
    capitals: bool = False  # its codes have no small letters
    marks: dict[str, str] = {}  # "word>" or "<word" -> the punctuation that its codes have after or before that word
    axis: str = ""  # of one part of a compound value, which has no name of its own


@lru_cache(maxsize=1 << 12)
def joint_of(gap: str) -> str:
    """Which of x : / - the text between two numbers stands for, or "" if they are unrelated."""
    return next((joint for joint, pattern in _JOINTS.items() if pattern.fullmatch(gap)), "")


def write_run(form: Form, run: Run) -> str | None:
    """In the units and wording that the catalog uses for values of that size. None if it cannot be this attribute's."""
    if not (read := _plausible(form, run)):
        return None
    first = to_base(*read[0])
    shape = min(form.shapes, key=lambda shape: max(shape.low - first, first - shape.high, 0))
    slots = quantities(shape.example)
    # A single amount fills every slot, as in "61 cm (24 in)".
    numbers = iter(_in_unit(*read[place % len(read)], slot.unit, form) for place, slot in enumerate(slots))
    written = NUMERAL.sub(lambda old: _numeral(next(numbers), old[0], len(slots) > len(read), form), shape.example)
    return written.replace("+-", "-") + form.ending


def write_date(form: Form, day: date) -> str | None:
    name = form.spellings.get(str(day.month))
    return (
        form.layout.format(day=day.day, month=day.month, year=day.year, name=name)
        if name or not form.spellings
        else None
    )


def is_writable(example: str, slots: Sequence[Quantity]) -> bool:
    return len(NUMERAL.findall(example)) == len(slots) and example == repair(example)


def _plausible(form: Form, run: Run) -> list[tuple[float, Unit]] | None:
    """Bare numbers take the first unit that fits, and "1.200" the reading that does."""
    if len(run) != len(form.bounds):
        return None
    units = [UNITS[symbol] for symbol in form.units] or [NO_UNIT]
    for assumed in (*units, Unit("", "", 1)) if units[0].dimension in ("count", "pixels") else units:
        read = []
        for quantity, (low, high) in zip(run, form.bounds, strict=True):
            numbers = [quantity.number] if quantity.otherwise is None else [quantity.number, quantity.otherwise]
            readings = (_measured(number, quantity.unit, assumed, units[0]) for number in numbers)
            if not (fitting := next((one for one in readings if one and low <= to_base(*one) <= high), None)):
                break
            read.append(fitting)
        else:
            return read
    return None


def _measured(number: float, unit: Unit, assumed: Unit, usual: Unit) -> tuple[float, Unit] | None:
    if unit is NO_UNIT:
        return number, assumed
    if unit.dimension == usual.dimension:
        return number, unit
    if (converted := convert(number, unit, usual)) is not None:
        return converted, usual
    if usual.dimension in ("count", "pixels") and unit.symbol == "m":  # millions here, not metres
        return number * 1e6, NO_UNIT
    if usual.dimension in ("", "pixels") and unit.dimension == "count":
        return to_base(number, unit), NO_UNIT
    return None if usual.dimension else (number, NO_UNIT)


def _in_unit(number: float, unit: Unit, into: Unit, form: Form) -> float:
    converted = convert(number, unit, into, binary=form.binary)
    return from_base(to_base(number, unit), into) if converted is None else converted


def _numeral(number: float, like: str, converted: bool, form: Form) -> str:
    whole, part = divmod(Fraction(number), 1)
    if form.before_fraction and whole > 0 and 1 < part.denominator <= _FINEST_FRACTION:
        return f"{whole}{form.before_fraction}{part}"
    thousands = form.thousands_mark or ("," if re.fullmatch(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", like) else "")
    point = form.decimal_mark or ("," if "," in like and not thousands else ".")
    decimals = max(0, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(abs(number)))) if number else 0
    if not converted and math.isclose(number, round(number, 2), rel_tol=1e-9) and decimals < 2:
        decimals = 2  # digits that the merchant stated, and no conversion made up
    written = f"{number:,.{decimals}f}"
    written = written.rstrip("0").rstrip(".") if "." in written else written
    return written.translate({ord(","): thousands, ord("."): "," if thousands == "." else point})
