"""A merchant's text, taken apart into its words, phrases and numbers."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from prodsynth.records import Pair
from prodsynth.synthesis.values.forms import Run, joint_of
from prodsynth.text.axes import axes_in_name, axes_of_labels
from prodsynth.text.denials import DENY_LAST, DENY_NEXT
from prodsynth.text.quantities import Quantity, normal, quantities
from prodsynth.text.units import NO_UNIT

SEVERAL = "\x1f"  # stands between the values of a name that repeats
AXES = "\x1e"  # stands after a text, before the axes that its name gives
MAX_CHARACTERS = 400  # of a text that is searched
MAX_PHRASE = 4  # words
_MAX_NUMBERS = 12

ITEM_BREAK = re.compile(r"\s*(?:[\x1f\n;|¦•]|,(?!\d)|\s/\s)\s*")
_WORD = re.compile(r"[^\W_]+(?:\++(?!\w))?")
_NEXT_WORD = re.compile(r"[\s(-]*(x\s+[^\W\d]{2,}|[^\W\d]+)")
_LAST_WORD = re.compile(r"([^\W\d]+)[\s:=(.]*$")
_LABEL_BEFORE = re.compile(r"([^\W\d]+)(?:/[^\W\d]+)?[\s:=)]*$")
_LABEL_AFTER = re.compile(r"[\s(]*([^\W\d]+)")


def texts_by_name(pairs: Iterable[Pair]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for name, value in pairs:
        texts[name] = texts[name] + SEVERAL + value if name in texts else value
    return {name: text + AXES + axes if len(axes := axes_in_name(name)) > 1 else text for name, text in texts.items()}


def as_sent(text: str) -> str:
    return text.partition(AXES)[0]


@lru_cache(maxsize=1 << 15)
def words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(normal(as_sent(text)[:MAX_CHARACTERS])))


@lru_cache(maxsize=1 << 13)
def phrases(text: str) -> dict[str, tuple[int, int]]:
    """Each run of a few words that is not denied, written without spaces, and where its words start and end."""
    found: dict[str, tuple[int, int]] = {}
    all_words = (*words(text), "")
    for start in range(len(all_words) - 1):
        if not start or all_words[start - 1] not in DENY_NEXT:
            phrase = ""
            for end in range(start + 1, min(start + MAX_PHRASE + 1, len(all_words))):
                phrase += all_words[end - 1]
                if all_words[end] not in DENY_LAST:
                    found.setdefault(phrase, (start, end))
    return found


@lru_cache(maxsize=1 << 14)
def runs(text: str) -> dict[str, tuple[Run, ...]]:
    """The text's numbers, under each conversion that leads to them."""
    text, _, axes = text.partition(AXES)
    text = text[:MAX_CHARACTERS]
    numbers, text = quantities(text)[:_MAX_NUMBERS], normal(text)
    found: dict[str, list[Run]] = defaultdict(list)
    chain: Run = ()
    joint, end = "", 0
    for number in numbers:
        gap, end = text[end : number.start], number.end
        link = joint_of(gap) if chain and len(gap) < 10 else ""
        if not link and number.unit is NO_UNIT and len(gap) != 1 and gap[-2:].isalpha():
            chain = ()  # part of a code
            continue
        run = (number._replace(start=0, end=0),)
        chain, joint = (chain if link == joint else chain[-1:]) + run if link else run, link
        if link:
            found[f"#{joint}@0"].append(chain)
        alike = found[f"#{number.unit.dimension}@0"]
        if 0 < len(alike) < 4:
            found[f"#{number.unit.dimension}@{len(alike)}"].append(run)
        alike.append(run)
        found["whole"] += [run, chain] if link else [run]
        if number.unit is not NO_UNIT:
            found[f"#{number.unit.symbol}"].append(run)
        if after := _NEXT_WORD.match(text, end):
            found[f"#{number.unit.symbol}>{after[1]}"].append(run)
            if number.unit is NO_UNIT and after[1].startswith("x "):
                found["#>x"].append(run)
        if not link and (before := _LAST_WORD.search(gap[-20:])):
            found[f"#{before[1]}<{number.unit.symbol}"].append(run)
    if 1 < len(numbers) <= 3 and len(axes := _labelled_axes(text, numbers) or axes) == len(numbers):
        for axis, number in zip(axes, numbers, strict=True):
            unit = numbers[-1].unit if number.unit is NO_UNIT else number.unit
            found[f"@{axis}"].append((number._replace(unit=unit, start=0, end=0),))
    return {conversion: tuple(found_runs) for conversion, found_runs in found.items()}


def _labelled_axes(text: str, numbers: Sequence[Quantity]) -> str:
    before = [_LABEL_BEFORE.search(text[max(number.start - 30, 0) : number.start]) for number in numbers]
    after = [_LABEL_AFTER.match(text, number.end) for number in numbers]
    sides = (axes_of_labels([label[1] if label else "" for label in labels]) for labels in (before, after))
    return next(filter(None, sides), "")
