"""Learn from a catalog column what kind of values it holds and how it writes them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from prodsynth.learning.values.number_forms import by_use, number_form
from prodsynth.synthesis.values.codes import gaps_in
from prodsynth.synthesis.values.forms import Form
from prodsynth.synthesis.values.scanning import ITEM_BREAK
from prodsynth.text.addresses import is_address
from prodsynth.text.dates import find_date, month_of
from prodsynth.text.quantities import flag, repair, value_key
from prodsynth.text.terms import plain
from prodsynth.text.words import JOINERS

_MOST = 0.75
_NEARLY_ALL = 0.95
_MIN_CODES = 3  # with a mark beside one word
_MAX_SPELLINGS = 2000


def learn_form(column: Sequence[str], decimal_mark: str = "") -> Form:
    """`decimal_mark` is that of the category's other columns."""
    values = Counter(map(repair, column))
    total, longest = len(column), max(map(len, column))
    flags = Counter({value: count for value, count in values.items() if flag(value) is not None})
    if flags.total() >= 0.9 * total and not all(value.strip() == "1" for value in flags):
        return Form("flag", spellings=_flag_spellings(flags))
    if sum(map(is_address, values.elements())) >= _MOST * total:
        return Form("code", longest, addresses=True)
    if form := _date_form(values) or number_form(values, decimal_mark):
        return form
    lists = Counter({value: count for value, count in values.items() if ITEM_BREAK.search(value)})
    breaks = Counter(found for value in lists for found in ITEM_BREAK.findall(value))
    separator = by_use(breaks)[0] if breaks else ", "
    if lists.total() >= 0.4 * total:
        items = Counter(item for value in values.elements() for item in ITEM_BREAK.split(value))
        return Form("list", longest, _spellings(items), separator)
    if len(values) <= 0.5 * total:
        return Form("choice", longest, _spellings(values), separator)
    codes = sum(" " not in value and any(map(str.isdigit, value)) for value in values)
    if codes >= 0.5 * len(values):
        capitals = sum(value == value.upper() for value in values) >= _NEARLY_ALL * len(values)
        return Form("code", longest, capitals=capitals and any(map(str.isupper, values)), marks=_marks(values))
    names_models = sum(len(value.split()) <= 3 and any(map(str.isdigit, value)) for value in values) >= _MOST * len(
        values
    )
    return Form("text", longest, {} if codes else _spellings(values), marks=_marks(values) if names_models else {})


def _marks(codes: Iterable[str]) -> dict[str, str]:
    gaps: dict[str, Counter[str]] = defaultdict(Counter)
    for *keys, gap in chain.from_iterable(map(gaps_in, codes)):
        for key in keys:
            gaps[key][gap] += len(key) > 2  # one letter or digit says too little
    usual = ((key, by_use(own)[0], own) for key, own in sorted(gaps.items()))
    return {key: gap for key, gap, own in usual if gap in JOINERS and own[gap] >= max(_MIN_CODES, _MOST * own.total())}


def _spellings(values: Counter[str]) -> dict[str, str]:
    spellings: dict[str, str] = {}
    for value in by_use(values)[:_MAX_SPELLINGS]:
        if plain(value):
            spellings.setdefault(value_key(value), value)
    return spellings


def _flag_spellings(values: Counter[str]) -> dict[str, str]:
    used = {"yes" if flag(value) else "no": value for value in reversed(by_use(values))}
    return {"yes": "Yes", "no": "No"} | used


def _date_form(values: Counter[str]) -> Form | None:
    dates = [found for value in values.elements() if (found := find_date(value)) and found[0] == value]
    if len(dates) < _MOST * values.total():
        return None
    numeric = [found for found in dates if "first" in found.groupdict()]
    month_first = sum(int(found["second"]) > 12 for found in numeric) > sum(
        int(found["first"]) > 12 for found in numeric
    )
    fields = {"year": "year", "name": "name", "day": "day", "month": "month"}
    fields |= {"first": "month", "second": "day"} if month_first else {"first": "day", "second": "month"}
    short = any(len(text) == 1 for found in dates for name, text in found.groupdict().items() if name in fields)

    def layout(found: re.Match[str]) -> str:
        text = found.string
        for name in sorted(fields.keys() & found.groupdict().keys(), key=found.start, reverse=True):
            width = ":02" if fields[name] in ("day", "month") and not short else ""
            text = f"{text[: found.start(name)]}{{{fields[name]}{width}}}{text[found.end(name) :]}"
        return text

    usual = by_use(Counter(map(layout, dates)))[0]
    names = sorted(found["name"] for found in dates if "name" in found.groupdict()) if "{name}" in usual else []
    return Form("date", spellings={str(month_of(name)): name for name in names}, layout=usual)
