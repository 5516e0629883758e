"""What one catalog attribute's values look like, and how to write a new value the same way."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from prodsynth.records import Record
from prodsynth.text.quantities import Quantity, quantities, repair
from prodsynth.text.units import NO_UNIT, UNITS, Unit, from_base, to_base

Kind = Literal["flag", "number", "choice", "list", "code", "text"]
Amounts = tuple[float, ...]  # in the dimension's base unit
Run = tuple[tuple[float, Unit], ...]  # numbers that belong together, as a merchant wrote them

NUMERAL = re.compile(r"(?:(?<![^\s(:])-(?<![\w°%\"]\s.))?(?:[0-9]+(?:[.,][0-9]+)*|(?<![\w.])\.[0-9]+)")
_JOINTS = {
    "x": re.compile(r"\s*(?:\(?\w{1,2}\)?\s*)?[x×*]\s*"),
    ":": re.compile(r"\s*:\s*"),
    "/": re.compile(r"\s*/\s*"),
    "-": re.compile(r"\s*(?:[~–-]|to)\s*(?:\+|f/?)?"),
}
_SIGNIFICANT_DIGITS = 3


class Shape(Record, frozen=True):
    """One way in which the catalog writes a quantity, and the amounts that it writes so."""

    example: str
    low: float
    high: float


class Form(Record, frozen=True):
    kind: Kind
    longest: int = 0  # characters
    spellings: dict[str, str] = {}  # plain value or list item -> the catalog's spelling; "yes" and "no" for a flag
    separator: str = ", "
    shapes: tuple[Shape, ...] = ()  # the most used first
    units: tuple[str, ...] = ()  # likewise
    joint: str = ""  # what joins the numbers of a value that has several
    bounds: tuple[tuple[float, float], ...] = ()  # the plausible amounts of each number


@lru_cache(maxsize=1 << 12)
def joint_of(gap: str) -> str:
    """Which of x : / - the text between two numbers stands for, or "" if they are unrelated."""
    return next((joint for joint, pattern in _JOINTS.items() if pattern.fullmatch(gap)), "")


def amounts_of(form: Form, run: Run) -> Amounts | None:
    """The numbers as amounts of this attribute, if they can be. Bare ones take the first unit that fits."""
    if len(run) != len(form.bounds):
        return None
    units = [UNITS[symbol] for symbol in form.units] or [NO_UNIT]
    for assumed in (*units, Unit("", "", 1)) if units[0].dimension in ("count", "pixels") else units:
        amounts = tuple(_amount(number, unit, assumed, units[0].dimension) for number, unit in run)
        if all(low <= amount <= high for amount, (low, high) in zip(amounts, form.bounds, strict=True)):
            return amounts
    return None


def _amount(number: float, unit: Unit, assumed: Unit, dimension: str) -> float:
    if unit is NO_UNIT:
        return to_base(number, assumed)
    if unit.dimension == dimension:
        return to_base(number, unit)
    if dimension in ("count", "pixels") and unit.symbol == "m":  # millions here, not metres
        return number * 1e6
    if dimension in ("", "pixels") and unit.dimension == "count":
        return to_base(number, unit)
    return math.nan if dimension else number


def write_amounts(form: Form, amounts: Amounts) -> str:
    """The amounts in the units and wording that the catalog uses for values of that size."""
    shape = min(form.shapes, key=lambda shape: max(shape.low - amounts[0], amounts[0] - shape.high, 0))
    slots = quantities(shape.example)
    # A single amount fills every slot, as in "61 cm (24 in)".
    numbers = iter(from_base(amounts[place % len(amounts)], slot.unit) for place, slot in enumerate(slots))
    return NUMERAL.sub(lambda old: _numeral(next(numbers), old[0], len(slots) > len(amounts)), shape.example)


def is_writable(example: str, slots: Sequence[Quantity]) -> bool:
    return len(NUMERAL.findall(example)) == len(slots) and example == repair(example)


def _numeral(number: float, like: str, converted: bool) -> str:
    grouped = re.fullmatch(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", like)
    decimals = max(0, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(abs(number)))) if number else 0
    if not converted and math.isclose(number, round(number, 2), rel_tol=1e-9) and decimals < 2:
        decimals = 2  # digits that the merchant stated, and no conversion made up
    written = f"{number:{',' if grouped else ''}.{decimals}f}"
    written = written.rstrip("0").rstrip(".") if "." in written else written
    return written.replace(".", ",") if "," in like and not grouped else written
