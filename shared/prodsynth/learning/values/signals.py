"""Learn signals: a merchant's word that stands for one catalog value, as a translation or a list item does."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from prodsynth.learning.values.history import History, Products, union
from prodsynth.synthesis.values.conversions import AttributeReader, is_placeholder, phrases, words
from prodsynth.synthesis.values.rules import Rule
from prodsynth.text.quantities import flag, repair
from prodsynth.text.terms import plain

_MIN_PRODUCTS = 6
_MIN_PRECISION = 0.85
_MIN_CONTRAST = 0.6  # how much likelier the value is with the signal than without it


def translations(history: History, name: str, readers: Collection[tuple[str, AttributeReader]]) -> Iterator[Rule]:
    """What the texts mean that are not the catalog's words, under a name that corresponds to a choice."""
    for attribute, read in readers:
        foreign: dict[str, Products] = defaultdict(int)
        for text, sellers in history.sources[name].items():
            if read("novel", text):
                foreign[plain(text)] |= union(sellers.values()) & history.having[attribute]
        for text, products in foreign.items():
            if products.bit_count() < 2:
                continue
            hits, _, value = max(
                ((products & history.agreeing(attribute, value)).bit_count(), exact.bit_count(), value)
                for value, exact in history.columns[attribute].items()
                if exact & products
            )
            if hits >= 2:
                yield Rule(attribute, "=" + text, round((hits + 0.5) / (products.bit_count() + 1), 3), value)


def signals(history: History, name: str) -> Iterator[Rule]:
    """Words that go with a value in both directions. A value that is merely common has no such word.

    A product that lacks the attribute counts against the signal, since catalogs often state only what is there.
    """
    stating = union(products for sellers in history.sources[name].values() for products in sellers.values())
    if stating.bit_count() < 2 * _MIN_PRODUCTS:
        return
    cues: dict[str, Products] = defaultdict(int)
    for text, sellers in history.sources[name].items():
        products = union(sellers.values())
        if not is_placeholder(text):
            if len(words(text)) == 1:
                cues["=" + plain(text)] |= products
            for word in words(text):
                if len(word) > 2 and not word.isdigit() and word in phrases(text):
                    cues["~" + word] |= products
    for cue, shown in cues.items():
        others = stating & ~shown
        if min(shown.bit_count(), others.bit_count()) < _MIN_PRODUCTS:
            continue
        for attribute, value in _values_of_two(history, shown):
            right = history.agreeing(attribute, value)
            hits = (shown & right).bit_count()
            precision = hits / shown.bit_count()
            without = (others & right).bit_count() / others.bit_count()
            if precision >= _MIN_PRECISION and precision - without >= _MIN_CONTRAST and _explains(hits, without):
                stated = (shown & history.having[attribute]).bit_count()
                yield Rule(attribute, cue, round(hits / (stated + 2), 3), value)


def _explains(hits: int, chance: float) -> bool:
    """Thousands of words are tried, so a signal must be far beyond luck."""
    return max(chance, 0.1) ** hits < 1e-9


def _values_of_two(history: History, products: Products) -> set[tuple[str, str]]:
    """A value that nearly all of the products have is almost surely among the first two's."""
    return {
        (attribute, repair(value))
        for product in (history.first(products), history.first(products & (products - 1)))
        for attribute, value in product.attributes.items()
        if history.forms[attribute].kind == "choice" or (history.forms[attribute].kind == "flag" and flag(value))
    }
