"""A cheap first pass that picks the few readings of a source that are worth measuring."""

from collections import Counter, defaultdict
from functools import cache

from prodsynth.learning.values.history import History, Products, bucket, union
from prodsynth.synthesis.values.scanning import phrases, runs
from prodsynth.text.quantities import quantities
from prodsynth.text.terms import plain

_MIN_PRODUCTS = 3
_MIN_HIT_SHARE = 0.25

Proposals = dict[tuple[str, str], list[str]]  # attribute and conversion -> the texts that it may apply to


class Proposer:
    def __init__(self, history: History) -> None:
        self._history = history
        self._numbers = cache(self._numbers_of)
        self._flags = {
            plain(attribute).removesuffix("s"): attribute
            for attribute, form in history.forms.items()
            if form.kind == "flag" and len(plain(attribute)) > 2
        }
        self._choices: dict[str, list[str]] = defaultdict(list)
        for attribute, form in history.forms.items():
            for choice in form.spellings if form.kind == "choice" else ():
                self._choices[choice].append(attribute)

    def __call__(self, name: str) -> Proposals:
        texts = {text: union(sellers.values()) for text, sellers in self._history.sources[name].items()}
        proposals = self._flags_in_name(name, texts)
        if union(texts.values()).bit_count() >= _MIN_PRODUCTS:
            proposals |= self._named(texts) | self._quantities(texts)
        return proposals

    def _flags_in_name(self, name: str, texts: dict[str, Products]) -> Proposals:
        named = (attribute for word, attribute in self._flags.items() if word in name)
        return {(attribute, conversion): list(texts) for attribute in named for conversion in ("yes", "no")}

    def _named(self, texts: dict[str, Products]) -> Proposals:
        proposals: Proposals = defaultdict(list)
        for text in texts:
            said = phrases(text)
            named = {attribute for choice in said.keys() & self._choices.keys() for attribute in self._choices[choice]}
            named.update(attribute for word, attribute in self._flags.items() if word in said or word + "s" in said)
            for attribute in named:
                proposals[attribute, "named"].append(text)
        return proposals

    def _quantities(self, texts: dict[str, Products]) -> Proposals:
        """The conversions whose number is often among those of a product that the text belongs to."""
        applies: dict[str, list[str]] = defaultdict(list)
        hits: Counter[tuple[str, str]] = Counter()
        for text, products in texts.items():
            theirs = self._numbers(products & -products)
            for conversion, found in runs(text).items():
                if conversion != "whole":
                    applies[conversion].append(text)
                    sizes = (
                        size
                        for run in found[:3]
                        for size in (run[0].number, run[0].amount, run[0].otherwise or run[0].number)
                    )
                    hits.update(
                        {(attribute, conversion) for size in sizes for attribute in theirs.get(bucket(size), ())}
                    )
        return {
            (attribute, conversion): applies[conversion]
            for (attribute, conversion), count in hits.items()
            if count >= _MIN_HIT_SHARE * len(applies[conversion])
            and union(texts[text] for text in applies[conversion]).bit_count() >= _MIN_PRODUCTS
        }

    def _numbers_of(self, product: Products) -> dict[int, set[str]]:
        """The buckets near each of the product's numbers -> the attributes that have it."""
        numbers: dict[int, set[str]] = defaultdict(set)
        for attribute, value in self._history.first(product).attributes.items():
            if self._history.forms[attribute].kind == "number":
                for quantity in quantities(value)[:2]:
                    for size in (quantity.number, quantity.amount, quantity.otherwise or quantity.number):
                        for step in (-1, 0, 1):
                            numbers[bucket(size) + step].add(attribute)
        return numbers
