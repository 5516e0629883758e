"""Apply the rules of one source (a merchant's attribute, or its titles) to a text."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from msgspec import field

from prodsynth.records import SIGNAL, Claim, Record
from prodsynth.synthesis.values.conversions import BESIDE, AttributeReader
from prodsynth.synthesis.values.scanning import ITEM_BREAK, MAX_CHARACTERS, SEVERAL, as_sent, phrases, runs
from prodsynth.text.quantities import value_key

TRANSLATION = "translation"
_QUOTED_WHOLE = 80  # characters; of a longer source a claim keeps the item that it needs


class Rule(Record, frozen=True):
    """How often one conversion of one source gave the catalog's value."""

    attribute: str
    # One of those in conversions.py; for a signal, "=" and the whole plain text or "~" and a phrase in it.
    conversion: str = field(name="way")  # the name that format 1 stores
    reliability: float
    value: str = ""  # what a signal stands for
    likely: bool = False  # the signal only goes with the value, and does not mean it


class RuleSet:
    """A source can have hundreds of rules, so each is filed under what a text must hold for it to apply."""

    def __init__(self, name: str, rules: Sequence[Rule], reader_of: Callable[[str], AttributeReader]) -> None:
        self._name = name or "title"
        self._rules = [(rule, reader_of(rule.attribute)) for rule in rules]
        self._always: list[int] = []
        self._by_text: dict[str, list[int]] = defaultdict(list)
        self._by_phrase: dict[str, list[int]] = defaultdict(list)
        self._by_run: dict[str, list[int]] = defaultdict(list)
        for rank, (rule, reader) in enumerate(self._rules):
            if rule.value:
                (self._by_text if rule.conversion[0] == "=" else self._by_phrase)[rule.conversion[1:]].append(rank)
            elif reader.form.kind == "number" and rule.conversion != "no":
                self._by_run[rule.conversion].append(rank)
            elif rule.conversion.startswith(BESIDE):
                self._by_phrase[rule.conversion.removeprefix(BESIDE).split()[0]].append(rank)
            elif rule.conversion == "named" and (needed := reader.naming_phrases()):
                for phrase in needed:
                    self._by_phrase[phrase].append(rank)
            else:
                self._always.append(rank)

    def claims(self, text: str) -> tuple[Claim, ...]:
        """For each attribute, what the first rule that applies makes of the text."""
        ranks = set(self._always)
        if self._by_text:
            ranks.update(self._by_text.get(value_key(as_sent(text)), ()))
        for filed, keys_of in ((self._by_phrase, phrases), (self._by_run, runs)):
            for key in filed.keys() & keys_of(text).keys() if filed else ():
                ranks.update(filed[key])
        claims: dict[str, Claim] = {}
        for rank in sorted(ranks):
            rule, read = self._rules[rank]
            if rule.attribute not in claims and (value := rule.value or read(rule.conversion, text)):
                conversion = SIGNAL if rule.likely else TRANSLATION if rule.value else rule.conversion
                quoted = _quote(text, rule, read, value)
                claims[rule.attribute] = Claim(rule.attribute, value, self._name, quoted, rule.reliability, conversion)
        return tuple(claims.values())


def _quote(text: str, rule: Rule, read: AttributeReader, value: str) -> str:
    text = as_sent(text)[:MAX_CHARACTERS]
    if len(text) > _QUOTED_WHOLE:
        for item in ITEM_BREAK.split(text):
            if rule.conversion[1:] in phrases(item) if rule.value else read(rule.conversion, item) == value:
                return item
    return text.replace(SEVERAL, ", ")
