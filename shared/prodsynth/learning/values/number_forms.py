"""Learn how a catalog column writes its quantities."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from statistics import median

from prodsynth.synthesis.values.forms import NUMERAL, Amounts, Form, Shape, is_writable, joint_of
from prodsynth.text.quantities import flag, is_numeric, normal, quantities, same_quantity

_MOST = 0.75
_NEARLY_ALL = 0.95
_MIN_SHAPE_SHARE = 0.05
_ENOUGH_FOR_A_MARK = 5
_STEM = 5  # characters of a remark, so that " Colours" and " Colors" are one
_ENOUGH_FOR_A_RANGE = 30  # values
_DECIMAL_MARK = re.compile(r"(?<![\d.,])\d+([.,])\d\d?(?![\d.,])")
_BEFORE_FRACTION = re.compile(r"\d([ -])\d\d?/(?:2|4|8|16|32)\b")
_REMARK = re.compile(r" ?\([^\d()]{3,}\)|,? [^\W\d]{3,}(?: [^\W\d]+)*")


def by_use(counts: Counter[str]) -> list[str]:
    return sorted(counts, key=lambda value: (-counts[value], value))


def decimal_mark_of(values: Iterable[str], usual: str = "") -> str:
    """A few stray values do not overrule the `usual` mark."""
    marks = Counter(mark for value in values if is_numeric(value) for mark in _DECIMAL_MARK.findall(value))
    return by_use(marks)[0] if marks.total() >= (_ENOUGH_FOR_A_MARK if usual else 1) else usual


def without_thousands(value: str, mark: str) -> str:
    return re.sub(rf"(?<=\d){re.escape(mark)}(?=\d{{3}}(?!\d))", "", value) if mark else value


def _thousands_mark(values: Counter[str]) -> str:
    """A dot before three digits is one if the column's other numbers are about that large, or its own are round."""
    firsts = [found[0] for value in values.elements() if (found := quantities(value))]
    dotted = [one for one in firsts if one.otherwise and one.otherwise > one.number]
    if not dotted:
        spaced = sum(count for value, count in values.items() if re.match(r"\d\d? \d{3}(?!\d)", value))
        return " " if spaced and 2 * spaced > sum(one.number >= 1000 for one in firsts) else ""
    plain = [one.number for one in firsts if one.otherwise is None and one.number > 0 and one.unit == dotted[0].unit]
    if plain:
        return "." if math.log(median(plain) / median(one.number for one in dotted)) > math.log(1000) / 2 else ""
    is_round = 2 * sum((one.otherwise or 0) % 100 == 0 for one in dotted) > len(dotted)
    return "." if is_round and dotted[0].unit.symbol not in ("kg", "l", "m", "in") else ""


def _remark(value: str) -> str:
    """The words after the last number and its unit."""
    tail = normal(value)[quantities(value)[-1].end :]
    return value[-len(tail) :] if _REMARK.fullmatch(tail) else ""


def _constant_ending(values: Counter[str]) -> str:
    """Such as the "/1000h" of "18kWh/1000h": it has a number, but measures nothing."""
    pairs = ((value, found) for value in values.elements() if len(found := quantities(value)) == 2)
    endings = Counter(
        value[found[0].end :] for value, found in pairs if found[0].unit.dimension not in ("", found[1].unit.dimension)
    )
    return next((ending for ending, count in endings.items() if count >= _NEARLY_ALL * values.total()), "")


def _measured(value: str) -> tuple[tuple[str, str, int], Amounts] | None:
    """The dimension, joint and count of a value's numbers, and their amounts; None if they are unrelated."""
    found = quantities(value)
    if not is_numeric(value) or len(found) > 3 or (len(value) >= 8 and value.isdigit()) or value[:2] == "00":
        return None
    dimension = found[0].unit.dimension
    if len(found) == 1 or (len(found) == 2 and found[0].unit != found[1].unit and same_quantity(*found)):
        return (dimension, "", 1), (found[0].amount,)
    joint = joint_of(normal(value)[found[0].end : found[1].start])
    if not joint or any(other.unit.dimension != dimension for other in found):
        return None
    return (dimension, joint, len(found)), tuple(quantity.amount for quantity in found)


def number_form(written: Counter[str], decimal_mark: str = "") -> Form | None:
    """A column may also say no, where a product has nothing to measure."""
    denials = Counter({value: count for value, count in written.items() if flag(value) is False and value != "0"})
    written = written - denials
    thousands, ending = _thousands_mark(written), _constant_ending(written)
    values: Counter[str] = Counter()
    for value, count in written.items():
        values[without_thousands(value.removesuffix(ending), thousands)] += count
    measured = {value: found for value in values if (found := _measured(value))}
    layouts = Counter(measured[value][0] for value in values.elements() if value in measured)
    layout = min(layouts, key=lambda layout: (-layouts[layout], layout), default=None)
    if layout is None or layouts[layout] < _MOST * values.total():
        return None
    amounts = {value: found for value, (its_layout, found) in measured.items() if its_layout == layout}
    is_identifier = not layout[0] and len(amounts) > 0.9 * layouts[layout] and min(map(len, amounts)) >= 5
    shapes = _shapes(values, amounts)
    if not shapes or (is_identifier and layout[1] in ("", "-") and not any("." in value for value in amounts)):
        return None
    units = (quantity.unit.symbol for shape in shapes for quantity in quantities(shape.example))
    columns = zip(*(amounts[value] for value in values.elements() if value in amounts), strict=True)
    bounds = tuple(_bounds(sorted(column)) for column in columns)
    fractions = Counter(found for value in values.elements() for found in _BEFORE_FRACTION.findall(value))
    return Form(
        "number",
        spellings={"no": by_use(denials)[0]} if denials else {},
        shapes=shapes,
        ending=ending,
        units=tuple(filter(None, dict.fromkeys(units))),
        joint=layout[1],
        bounds=bounds,
        decimal_mark=decimal_mark_of(values.elements(), decimal_mark),
        thousands_mark=thousands,
        before_fraction=by_use(fractions)[0]
        if fractions.total() > sum("." in one for one in values.elements())
        else "",
        binary=layout[0] == "data" and any(one.number % 1024 == 0 for value in amounts for one in quantities(value)),
    )


def _shapes(values: Counter[str], amounts: dict[str, Amounts]) -> tuple[Shape, ...]:
    """The most used wording for each unit."""
    alike: dict[str, Counter[str]] = defaultdict(Counter)
    remarks = Counter(_remark(value)[:_STEM] for value in values.elements() if value in amounts)
    sizes = {}
    for value in amounts:
        if is_writable(value, quantities(value)):
            # Words after the numbers belong to the form only if nearly every value has them. Else they say more.
            kept = (
                value
                if remarks[_remark(value)[:_STEM]] >= _NEARLY_ALL * remarks.total()
                else value.removesuffix(_remark(value))
            )
            alike[NUMERAL.sub("0", kept)][kept] += values[value]
            sizes[kept] = amounts[value][0]
    shapes: dict[str, Shape] = {}
    for wording in sorted(alike, key=lambda wording: (-alike[wording].total(), wording)):
        if not shapes or alike[wording].total() >= _MIN_SHAPE_SHARE * values.total():
            example, own = by_use(alike[wording])[0], [sizes[value] for value in alike[wording]]
            shapes.setdefault(quantities(example)[0].unit.symbol, Shape(example, min(own), max(own)))
    return tuple(shapes.values())


def _bounds(amounts: Sequence[float]) -> tuple[float, float]:
    """The column's range without its outliers, widened for new products, and more so when it is short."""
    outliers = len(amounts) // 100
    low, high = amounts[outliers], amounts[-1 - outliers]
    margin = 2 if len(amounts) >= _ENOUGH_FOR_A_RANGE else 20
    return (low / margin if low > 0 else low * margin), (high * margin if high > 0 else -low * margin)
