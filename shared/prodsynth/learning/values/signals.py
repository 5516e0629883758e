"""Learn signals: a merchant's word that stands for one catalog value, as a translation or a list item does."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from prodsynth.learning.values.history import History, Products, union
from prodsynth.learning.values.questions import Questions
from prodsynth.synthesis.values.conversions import AttributeReader, is_placeholder
from prodsynth.synthesis.values.rules import Rule
from prodsynth.synthesis.values.scanning import MAX_PHRASE, phrases, words
from prodsynth.text.quantities import close, flag, is_numeric, quantities, repair, value_key
from prodsynth.text.terms import plain

_MIN_PRODUCTS = 6
_MIN_PRECISION = 0.85
_MIN_TRANSLATED = 0.7
_MIN_CONTRAST_OF_TRANSLATION = 0.2
_MIN_EQUIVALENCE = 0.95
_MIN_LETTERS = 3
_MIN_CONTRAST = 0.6  # how much likelier the value is with the signal than without it


def translations(history: History, name: str, readers: Collection[tuple[str, AttributeReader]]) -> Iterator[Rule]:
    """What the texts mean that are not the catalog's words, under a name that corresponds to a choice."""
    texts = {text: union(sellers.values()) for text, sellers in history.sources[name].items()}
    for attribute, read in readers:
        stating = union(texts.values()) & history.having[attribute]
        foreign: dict[str, Products] = defaultdict(int)
        examples = {}
        for text in sorted(texts):
            if read("novel", text):
                foreign[value_key(text)] |= texts[text] & stating
                examples[value_key(text)] = text
        found = {}
        for key, products in foreign.items():
            own = [(value, exact) for value, exact in history.columns[attribute].items() if exact & products]
            if own:
                fits = (
                    ((products & history.agreeing(attribute, value)).bit_count(), exact.bit_count(), value)
                    for value, exact in own
                )
                found[key] = max(fits)
        # How often a text's other products bear out what one alone would have taught.
        repeated = [(hits - 1, foreign[key].bit_count() - 1) for key, (hits, _, _) in found.items()]
        once = sum(hits for hits, _ in repeated) / (sum(trials for _, trials in repeated) + _MIN_PRODUCTS)
        known = {text: read("whole", text) for text in texts}
        for key, (hits, _, value) in found.items():
            products, text = foreign[key], examples[key]
            # A value that is merely common goes as well with the name's other texts.
            others = stating & ~products & ~union(texts[other] for other in texts if known[other] == value)
            without = (others & history.agreeing(attribute, value)).bit_count() / (others.bit_count() + 2)
            precision = hits / products.bit_count()
            stands_out = precision >= _MIN_TRANSLATED and precision - without >= _MIN_CONTRAST_OF_TRANSLATION
            reliability = (hits + 0.5) / (products.bit_count() + 1) if hits >= 2 else once * precision
            means = restates(text, value) or (
                stands_out
                and reliability >= _MIN_TRANSLATED
                and _could_mean(history, text, attribute)
                and (not _numbers(value) or _is_name_of(text, value, hits, precision))
            )
            yield Rule(attribute, "=" + key, round(reliability, 3), value, not means)


def restates(text: str, value: str) -> bool:
    """Whether the value is the text's own word or number in a longer form. "Vexel" does not give "Vexel 4"."""
    ours, theirs = _numbers(text), _numbers(value)
    if theirs:
        return bool(ours) and all(any(close(one, other) for other in theirs) for one in ours)
    if flag(text) is not None or len(plain(text)) < _MIN_LETTERS:  # a "no" says nothing without its name
        return False
    return plain(text) in phrases(value) or set(words(value)) <= set(words(text))


def _could_mean(history: History, text: str, attribute: str) -> bool:
    """Not a bare measure, nor what the catalog calls another attribute."""
    other = any(plain(text) == plain(name) for name in history.forms if name != attribute)
    return not other and not is_numeric(text)


def _is_name_of(text: str, value: str, hits: int, precision: float) -> bool:
    """Whether words with no number stand for one, as "Full HD" does."""
    sure = hits >= _MIN_PRODUCTS and precision >= _MIN_EQUIVALENCE
    return sure and flag(text) is None and not _numbers(text) and not any(word in plain(value) for word in words(text))


def _numbers(text: str) -> list[float]:
    return [quantity.number for quantity in quantities(text)]


def signals(history: History, name: str, meant: Collection[str], questions: Questions) -> Iterator[Rule]:
    """Words that go with a value in both directions. A value that is merely common has no such word.

    Most such words only go with the value, as a brand does with a warranty, so that the value is likely and no more.
    A product that lacks the attribute counts against the signal, since catalogs often state only what is there.
    """
    stating = history.stating(name)
    if stating.bit_count() < 2 * _MIN_PRODUCTS:
        return
    cues: dict[str, Products] = defaultdict(int)
    said = {}
    for text, sellers in sorted(history.sources[name].items()):
        products = union(sellers.values())
        if not is_placeholder(text):
            if len(words(text)) <= MAX_PHRASE:
                cues["=" + value_key(text)] |= products
                said["=" + value_key(text)] = text
            for word in words(text):
                if len(word) > 2 and not word.isdigit() and word in phrases(text):
                    cues["~" + word] |= products
                    said["~" + word] = word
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
                means = _means(history, name, cue, said[cue], attribute, value, meant, questions)
                stated = (shown & history.having[attribute]).bit_count()
                yield Rule(attribute, cue, round(hits / (stated + 2), 3), value, not means)


def _means(
    history: History,
    name: str,
    cue: str,
    text: str,
    attribute: str,
    value: str,
    meant: Collection[str],
    questions: Questions,
) -> bool:
    """Whether the cue's words say the value."""
    is_meant = attribute in meant
    is_related = cue[0] == "=" and _shares_a_word(name, attribute)  # one word of a long text may be about anything
    if flag(text) is not None or flag(value) is not None:
        is_meant &= questions.asks(name, attribute)
        is_related &= not (flag(text) is not None and questions.asks_another(name, attribute))
    if history.forms[attribute].kind == "flag":
        return is_meant or is_related or _shares_a_word(plain(text), attribute)
    if restates(text, value):
        # "USB" in a list of cables is no short form of "USB hub", in a catalog that has an attribute "USB".
        return is_meant or plain(text) == plain(value) or _could_mean(history, text, attribute)
    return (is_meant or is_related) and not _numbers(value) and _could_mean(history, text, attribute)


def _shares_a_word(name: str, attribute: str) -> bool:
    """`name` is plain, so that a word of the attribute is looked for inside it."""
    own = words(attribute)
    return any(len(word) > _MIN_LETTERS + 1 and word in name for word in own) or any(
        one + other in name for one, other in pairwise(own)
    )


def _explains(hits: int, chance: float) -> bool:
    """Thousands of words are tried, so a signal must be far beyond luck."""
    return max(chance, 0.1) ** hits < 1e-9


def _values_of_two(history: History, products: Products) -> set[tuple[str, str]]:
    """A value that nearly all of the products have is almost surely among the first two's."""
    return {
        (attribute, repair(value))
        for product in (history.first(products), history.first(products & (products - 1)))
        for attribute, value in product.attributes.items()
        if history.forms[attribute].kind == "choice"
        or (history.forms[attribute].kind == "flag" and flag(value))
        or (history.forms[attribute].kind == "number" and flag(value) is False and value != "0")
    }
