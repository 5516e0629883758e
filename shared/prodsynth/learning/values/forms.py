"""Learn from a catalog column what kind of values it holds and how it writes them."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from prodsynth.synthesis.values.conversions import ITEM_BREAK
from prodsynth.synthesis.values.forms import NUMERAL, Amounts, Form, Shape, is_writable, joint_of
from prodsynth.text.quantities import flag, is_numeric, normal, quantities, repair, same_quantity
from prodsynth.text.terms import plain

_MOST = 0.75
_MAX_SPELLINGS = 2000
_MIN_SHAPE_SHARE = 0.05
_ENOUGH_FOR_A_RANGE = 30  # values


def learn_form(column: Sequence[str]) -> Form:
    values = Counter(map(repair, column))
    total, longest = len(column), max(map(len, column))
    flags = Counter({value: count for value, count in values.items() if flag(value) is not None})
    if flags.total() >= 0.9 * total and not all(value.strip() == "1" for value in flags):
        return Form("flag", spellings=_flag_spellings(flags))
    if form := _number_form(values):
        return form
    lists = Counter({value: count for value, count in values.items() if ITEM_BREAK.search(value)})
    breaks = Counter(found for value in lists for found in ITEM_BREAK.findall(value))
    separator = _by_use(breaks)[0] if breaks else ", "
    if lists.total() >= 0.4 * total:
        items = Counter(item for value in values.elements() for item in ITEM_BREAK.split(value))
        return Form("list", longest, _spellings(items), separator)
    if len(values) <= 0.5 * total:
        return Form("choice", longest, _spellings(values), separator)
    codes = sum(" " not in value and any(map(str.isdigit, value)) for value in values)
    return Form("code" if codes >= 0.5 * len(values) else "text", longest, _spellings(values) if not codes else {})


def _by_use(counts: Counter[str]) -> list[str]:
    return sorted(counts, key=lambda value: (-counts[value], value))


def _spellings(values: Counter[str]) -> dict[str, str]:
    spellings: dict[str, str] = {}
    for value in _by_use(values)[:_MAX_SPELLINGS]:
        if plain(value):
            spellings.setdefault(plain(value), value)
    return spellings


def _flag_spellings(values: Counter[str]) -> dict[str, str]:
    used = {"yes" if flag(value) else "no": value for value in reversed(_by_use(values))}
    return {"yes": "Yes", "no": "No"} | used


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


def _number_form(values: Counter[str]) -> Form | None:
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
    return Form(
        "number", shapes=shapes, units=tuple(filter(None, dict.fromkeys(units))), joint=layout[1], bounds=bounds
    )


def _shapes(values: Counter[str], amounts: dict[str, Amounts]) -> tuple[Shape, ...]:
    """The most used wording for each unit."""
    alike: dict[str, Counter[str]] = defaultdict(Counter)
    for value in amounts:
        if is_writable(value, quantities(value)):
            alike[NUMERAL.sub("0", value)][value] = values[value]
    shapes: dict[str, Shape] = {}
    for wording in sorted(alike, key=lambda wording: (-alike[wording].total(), wording)):
        if not shapes or alike[wording].total() >= _MIN_SHAPE_SHARE * values.total():
            example, sizes = _by_use(alike[wording])[0], [amounts[value][0] for value in alike[wording]]
            shapes.setdefault(quantities(example)[0].unit.symbol, Shape(example, min(sizes), max(sizes)))
    return tuple(shapes.values())


def _bounds(amounts: Sequence[float]) -> tuple[float, float]:
    """The column's range without its outliers, widened for new products, and more so when it is short."""
    outliers = len(amounts) // 100
    low, high = amounts[outliers], amounts[-1 - outliers]
    margin = 2 if len(amounts) >= _ENOUGH_FOR_A_RANGE else 20
    return (low / margin if low > 0 else low * margin), (high * margin if high > 0 else -low * margin)
