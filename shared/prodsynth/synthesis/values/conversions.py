"""The conversions that read a value of one catalog attribute out of a merchant's text.

A conversion has a name, so that learning can measure it, the model can list it and a value's evidence can give it:

    whole         the text is the value
    novel         likewise, for a choice that the catalog does not have yet
    first         the first item of a list
    yes, no       the text affirms or denies a flag
    described     the text describes what a flag asks about, as in "Speakers: stereo"
    named         the text contains one of the catalog's choices, or the flag's own name
    beside:real   a short text is a choice and the word "real"; such a word may also make it another thing
    day first     a date of numbers, read in that order; likewise "month first"
    #length@1     the second length in the text; "#length@0" is the first that is plausible
    #in>screen    inches followed by "screen"; "#zoom<" is a bare number after "zoom"
    #x@0          the first plausible numbers joined by "x"
    @w            the width, by the labels in the text or in its name
"""

import re
from collections.abc import Collection
from functools import lru_cache, partial

from prodsynth.synthesis.values.forms import Form, write_date, write_run
from prodsynth.synthesis.values.scanning import ITEM_BREAK, MAX_PHRASE, SEVERAL, as_sent, phrases, runs, words
from prodsynth.text.addresses import is_address, may_be_address
from prodsynth.text.axes import axes_in_name
from prodsynth.text.dates import read_date
from prodsynth.text.denials import NEGATIONS, has_reservation, is_free_of
from prodsynth.text.quantities import flag, normal, repair, value_key
from prodsynth.text.terms import plain
from prodsynth.text.tokens import without_accents

BESIDE = "beside:"
_STATED = {
    "flag": ("yes", "no", "described"),
    "choice": ("whole", "novel", "named"),
    "date": ("whole", "day first", "month first"),
    "text": ("whole", "first"),
}
_MAX_NAMING_PHRASES = 40
_LENGTH_MARGIN = 3  # a value this many times longer than any of the catalog's is prose
_ALWAYS_SHORT_ENOUGH = 100
_PLACEHOLDERS = frozenset(
    {"", "na", "nd", "null", "unknown", "unspecified", "noinfo", "doesnotapply", "notapplicable", "notavailable"}
    | {"notspecified", "nonspecificato", "nonapplicabile", "nichtzutreffend", "keineangabe", "nonspécifié", "noaplica"}
    | {"nichtverfügbar", "unbekannt", "nondisponibile", "nondisponible", "nodisponible", "inconnu", "desconocido"}
    | {"sonstige", "sonstiges", "seedescription", "siehebeschreibung"}
)
_CLAUSE_BREAK = re.compile(r"[\x1f\n;|¦•,/():]| - ")
_END_OF_FIRST = re.compile(rf"{ITEM_BREAK.pattern}|(?<=[^\W\d]{{2}})/(?=[^\W\d])")


def is_placeholder(value: str) -> bool:
    return plain(value) in _PLACEHOLDERS


def stated_conversions(form: Form) -> tuple[str, ...]:
    """The conversions that are tried for a name that is known to mean the attribute."""
    return (*_STATED.get(form.kind, ("whole",)), *(["no"] if form.kind == "number" and form.spellings else []))


class AttributeReader:
    """Reads one attribute's values, written as the catalog writes them."""

    def __init__(self, attribute: str, form: Form) -> None:
        self.form = form
        self.axis = form.axis or (axes if len(axes := axes_in_name(attribute)) == 1 else "")
        self._name = plain(attribute)
        self._name_words = set(words(attribute))
        self._denial = next((value for value in form.spellings.values() if flag(value) is False), None)
        self._unaccented = {without_accents(key): value for key, value in form.spellings.items() if not key.isascii()}
        self._write_run = lru_cache(maxsize=1 << 8)(partial(write_run, form))

    def __call__(self, conversion: str, text: str) -> str | None:
        if self.form.kind == "number":
            return self._number(conversion, text)
        text = as_sent(text)
        if self.form.kind == "flag":
            return self._flag(conversion, text)
        if self.form.kind == "date":
            day = read_date(
                text,
                "day first" if conversion == "day first" else "month first" if conversion == "month first" else None,
            )
            return write_date(self.form, day) if day else None
        if conversion == "named" or conversion.startswith(BESIDE):
            found = self.named_choice(text)
            return found[1] if found and found[0] == conversion and not self._known_choice(text) else None
        if conversion == "first":
            return self.as_written(_END_OF_FIRST.split(text)[0])
        known = self._known_choice(text) if self.form.kind == "choice" else None
        if self.form.kind == "choice" and conversion == "whole":
            return known
        return None if known else self.as_written(text)

    def naming_phrases(self) -> Collection[str]:
        """The phrases of which a text needs one for the conversion "named". None are given if they are many."""
        if self.form.kind == "flag":
            return {self._name, self._name.removesuffix("s")}
        return self.form.spellings.keys() if len(self.form.spellings) <= _MAX_NAMING_PHRASES else ()

    def named_choice(self, text: str) -> tuple[str, str] | None:
        """The first of the catalog's choices in the text, in its longest form, after the conversion that gives it."""
        places = phrases(text)
        named = [phrase for phrase in places.keys() & self.form.spellings.keys() if len(phrase) > 1]
        if not named:
            return None
        phrase = min(named, key=lambda phrase: (places[phrase][0], -len(phrase)))
        clause = next((one for one in _CLAUSE_BREAK.split(text) if phrase in phrases(one)), "")
        beside = []
        if clause and len(words(text)) <= MAX_PHRASE:
            start, end = phrases(clause)[phrase]
            beside = [word for word in (*words(clause)[:start], *words(clause)[end:]) if word not in self._name_words]
        return BESIDE + " ".join(beside) if beside else "named", self.form.spellings[phrase]

    def as_written(self, text: str) -> str | None:
        form, text = self.form, repair(text)
        if form.kind != "text" and flag(text):  # says that there is a value, but not which
            return None
        if not may_be_address(text) if form.addresses else form.kind != "text" and is_address(text):
            return None
        items: dict[str, str] = {}
        for item in ITEM_BREAK.split(text) if form.kind == "list" else text.split(SEVERAL):
            if not is_placeholder(item):
                key = value_key(item)
                items.setdefault(key, self._spelling(key) or " ".join(item.split()).strip(":; \u200e\u200f"))
        value = form.separator.join(list(items.values())[: 1 if form.kind == "code" else None])
        return value if 0 < len(value) <= max(_LENGTH_MARGIN * form.longest, _ALWAYS_SHORT_ENOUGH) else None

    def _spelling(self, key: str) -> str | None:
        """The catalog's. Merchants often leave accents out."""
        return self.form.spellings.get(key) or self._unaccented.get(key)

    def _number(self, conversion: str, text: str) -> str | None:
        if conversion == "no":
            return self.form.spellings["no"] if flag(as_sent(text)) is False else None
        found = runs(text)
        if conversion in found and self.axis:  # a label outweighs a place
            conversion = f"@{self.axis}" if f"@{self.axis}" in found else conversion
        return next(filter(None, map(self._write_run, found.get(conversion, ()))), None)

    def _flag(self, conversion: str, text: str) -> str | None:
        said = self._is_named(text) and "named" if conversion == "named" else self._answer(text)
        return self.form.spellings["no" if said == "no" else "yes"] if said == conversion else None

    def _answer(self, text: str) -> str | None:
        """A count affirms a flag, as in "Sockets: 2"."""
        said = words(text)
        if not said or is_placeholder(text) or flag(text) is not None:
            return {True: "yes", False: "no", None: None}[flag(text)]
        if (
            plain(text).startswith(self._name)
            and self._is_named(text)
            and not has_reservation(" ".join(said[len(self._name_words) :]))
        ):
            return "yes"
        if said[0] in NEGATIONS or (flag(said[0]) is False and said[0] != "0"):
            return "no"
        if is_free_of(normal(text)):
            denied = any(word in normal(text) for word in self._name_words if len(word) > 2)
            return "no" if denied and not is_free_of(self._name) else None
        if flag(said[0]) or (said[0].isdigit() and said[0] != "0"):
            return "yes"
        return None if has_reservation(normal(text)) else "described"

    def _is_named(self, text: str) -> bool:
        return self._name in phrases(text) or self._name.removesuffix("s") in phrases(text)

    def _known_choice(self, text: str) -> str | None:
        if exact := self._spelling(value_key(text)):
            return exact
        if flag(text) is False and not text[0].isdigit() and self._denial:
            return self._denial
        items = dict.fromkeys(self.form.spellings.get(value_key(item), "") for item in ITEM_BREAK.split(text))
        return None if "" in items else self.form.separator.join(items)
