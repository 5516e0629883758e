"""The conversions that read a value of one catalog attribute out of a merchant's text.

A conversion has a name, so that learning can measure it and the model can list it:

    whole         the text is the value
    novel         likewise, for a choice that the catalog does not have yet
    yes, no       the text affirms or denies a flag
    named         the text contains one of the catalog's choices, or the flag's own name
    #length@1     the second length in the text; "#length@0" is the first that is plausible
    #in>screen    inches followed by "screen"; "#zoom<" is a bare number after "zoom"
    #x@0          the first plausible numbers joined by "x"
"""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache

from prodsynth.synthesis.values.forms import Form, Run, amounts_of, joint_of, write_amounts
from prodsynth.text.quantities import flag, normal, quantities, repair
from prodsynth.text.terms import plain
from prodsynth.text.units import NO_UNIT

SEVERAL = "\x1f"  # stands between the values of a name that repeats
MAX_CHARACTERS = 400  # of a text that is searched
_MAX_NUMBERS = 12
_MAX_PHRASE = 4  # words
_MAX_NAMING_PHRASES = 40
_LENGTH_MARGIN = 3  # a value this many times longer than any of the catalog's is prose
_ALWAYS_SHORT_ENOUGH = 100
_PLACEHOLDERS = frozenset(
    {"", "na", "nd", "null", "unknown", "unspecified", "noinfo", "doesnotapply", "notapplicable", "notavailable"}
    | {"notspecified", "nonspecificato", "nonapplicabile", "nichtzutreffend", "keineangabe", "nonspécifié", "noaplica"}
)
_NEGATIONS = frozenset({"no", "not", "non", "without", "ohne", "kein", "keine", "senza", "sans", "sin", "zonder"})
_WORD = re.compile(r"[^\W_]+")
_NEXT_WORD = re.compile(r"[\s(-]*(x\s+[^\W\d]{2,}|[^\W\d]+)")
_LAST_WORD = re.compile(r"([^\W\d]+)[\s:=(.]*$")
ITEM_BREAK = re.compile(r"\s*(?:[\x1f\n;|¦•]|,(?!\d)|\s/\s)\s*")


def is_placeholder(value: str) -> bool:
    return plain(value) in _PLACEHOLDERS


def stated_conversions(form: Form) -> tuple[str, ...]:
    """The conversions that need no history, for a name that is known to mean the attribute."""
    return ("yes", "no") if form.kind == "flag" else ("whole", "novel") if form.kind == "choice" else ("whole",)


@lru_cache(maxsize=1 << 15)
def words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(normal(text[:MAX_CHARACTERS])))


@lru_cache(maxsize=1 << 13)
def phrases(text: str) -> dict[str, int]:
    """Each run of a few words that is not negated, written without spaces, and its place."""
    found: dict[str, int] = {}
    all_words = words(text)
    for start in range(len(all_words)):
        if not start or all_words[start - 1] not in _NEGATIONS:
            phrase = ""
            for word in all_words[start : start + _MAX_PHRASE]:
                phrase += word
                found.setdefault(phrase, start)
    return found


@lru_cache(maxsize=1 << 14)
def runs(text: str) -> dict[str, tuple[Run, ...]]:
    """The text's numbers, under each conversion that leads to them."""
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
        run = ((number.number, number.unit),)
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
    return {conversion: tuple(found_runs) for conversion, found_runs in found.items()}


class AttributeReader:
    """Reads one attribute's values, written as the catalog writes them."""

    def __init__(self, attribute: str, form: Form) -> None:
        self.form = form
        self._name = plain(attribute)
        self._write_number = lru_cache(maxsize=1 << 8)(self._number)

    def __call__(self, conversion: str, text: str) -> str | None:
        kind = self.form.kind
        if kind == "number":
            for run in runs(text).get(conversion, ()):
                if written := self._write_number(run):
                    return written
            return None
        if kind == "flag":
            said = self._is_named(text) if conversion == "named" else _affirms(text)
            return self.form.spellings["yes" if said else "no"] if said == (conversion != "no") else None
        if conversion == "named":
            return self._named_choice(text)
        known = self._known_choice(text) if kind == "choice" else None
        if kind == "choice" and conversion == "whole":
            return known
        return None if known else self._as_written(text)

    def naming_phrases(self) -> Collection[str]:
        """The phrases of which a text needs one for the conversion "named". None are given if they are many."""
        if self.form.kind == "flag":
            return {self._name, self._name.removesuffix("s")}
        return self.form.spellings.keys() if len(self.form.spellings) <= _MAX_NAMING_PHRASES else ()

    def _number(self, run: Run) -> str | None:
        amounts = amounts_of(self.form, run)
        return write_amounts(self.form, amounts) if amounts else None

    def _is_named(self, text: str) -> bool:
        return self._name in phrases(text) or self._name.removesuffix("s") in phrases(text)

    def _named_choice(self, text: str) -> str | None:
        """The first of the catalog's choices in the text, in its longest form."""
        places = phrases(text)
        named = [phrase for phrase in places.keys() & self.form.spellings.keys() if len(phrase) > 1]
        if not named:
            return None
        return self.form.spellings[min(named, key=lambda phrase: (places[phrase], -len(phrase)))]

    def _known_choice(self, text: str) -> str | None:
        if exact := self.form.spellings.get(plain(repair(text))):
            return exact
        items = dict.fromkeys(self.form.spellings.get(plain(item), "") for item in ITEM_BREAK.split(text))
        return self._named_choice(text) if "" in items else self.form.separator.join(items)

    def _as_written(self, text: str) -> str | None:
        form, text = self.form, repair(text)
        if form.kind != "text" and flag(text):  # says that there is a value, but not which
            return None
        items: dict[str, str] = {}
        for item in ITEM_BREAK.split(text) if form.kind == "list" else text.split(SEVERAL):
            if not is_placeholder(item):
                items.setdefault(plain(item), form.spellings.get(plain(item)) or " ".join(item.split()).strip(":; "))
        value = form.separator.join(list(items.values())[: 1 if form.kind == "code" else None])
        return value if 0 < len(value) <= max(_LENGTH_MARGIN * form.longest, _ALWAYS_SHORT_ENOUGH) else None


@lru_cache(maxsize=1 << 14)
def _affirms(text: str) -> bool | None:
    """A count or a description affirms a flag, as in "Sockets: 2"."""
    said = words(text)
    if not said or is_placeholder(text):
        return flag(text)
    denied = said[0] in _NEGATIONS or (flag(said[0]) is False and (said[0] != "0" or len(said) == 1))
    return not denied
