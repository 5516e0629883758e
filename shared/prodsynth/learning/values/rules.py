"""Learn how reliably each source, under each conversion, gives each catalog attribute's value."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

from msgspec.structs import replace

from prodsynth.learning.schema import Columns
from prodsynth.learning.values.history import History, Products, union
from prodsynth.learning.values.proposals import Proposer
from prodsynth.learning.values.questions import ANSWERS, Questions
from prodsynth.learning.values.signals import signals, translations
from prodsynth.learning.values.silence import Silence
from prodsynth.records import Correspondence
from prodsynth.synthesis.values.claims import (
    ANY_MERCHANT,
    MIN_RELIABILITY,
    CategoryValues,
    untested,
)
from prodsynth.synthesis.values.conversions import AttributeReader, stated_conversions
from prodsynth.synthesis.values.parts import PART
from prodsynth.synthesis.values.rules import Rule
from prodsynth.text.quantities import value_key
from prodsynth.text.terms import plain
from prodsynth.work.spread import Spread, batches

_MIN_SURPRISE = 7.0  # log-likelihood ratio against chance, for a reading that no name vouches for
_MIN_SURPRISE_OF_PART = 2.0  # for another conversion of a name that corresponds to the attribute
_PRIOR_TRIALS = 3
_MIN_HITS_OF_PLAUSIBLE = 5
_NAMES_PER_BATCH = 25

_Finding = tuple[str, str, Rule]  # a merchant, its plain name, and a rule for it


@dataclass
class _Tally:
    hits: int = 0
    trials: int = 0

    def reliability(self, prior: float, weight: float = _PRIOR_TRIALS) -> float:
        return round((self.hits + weight * prior) / (self.trials + weight), 3)


class RuleLearner:
    def __init__(self, history: History, candidates: Sequence[Correspondence], columns: Columns) -> None:
        self._columns = columns
        self._history = history
        self._accepted = _by_name(one for one in candidates if one.accepted)
        self._plausible = _by_name(candidates)
        self._questions = Questions(candidates, history.forms)
        self._silence = Silence(history, candidates)
        self._silenced = {
            (name, attribute)
            for name, attributes in self._plausible.items()
            for attribute in attributes
            if self._silence.speaks_against(name, attribute, history.stating(name))
        }
        self._readers = {attribute: AttributeReader(attribute, form) for attribute, form in history.forms.items()}
        self._propose = Proposer(history)

    def learn(self, spread: Spread) -> CategoryValues:
        trust, stated = self._learn_stated()
        further = spread(self._learn_further, batches(list(self._history.sources), _NAMES_PER_BATCH))
        learned: dict[str, dict[str, list[Rule]]] = defaultdict(lambda: defaultdict(list))
        for merchant, name, rule in chain(self._doubted(), stated, *further):
            learned[merchant][name].append(replace(rule, likely=True) if self._is_only_likely(name, rule) else rule)
        rules = {
            merchant: {name: tuple(sorted(found, key=_order)) for name, found in sorted(by_name.items()) if found}
            for merchant, by_name in sorted(learned.items())
        }
        return CategoryValues(self._history.forms, rules, trust)

    def _is_only_likely(self, name: str, rule: Rule) -> bool:
        if rule.conversion in ANSWERS:
            return not self._questions.asks(name, rule.attribute)
        takes_whole_text = rule.conversion in ("whole", "novel", "first") or rule.conversion.startswith("=")
        return takes_whole_text and (name, rule.attribute) in self._silenced

    def _doubted(self) -> list[_Finding]:
        """Without a rule, an accepted name would be believed."""
        unmeasured = (
            (ANY_MERCHANT, name, Rule(attribute, conversion, 0.0))
            for name, attributes in self._accepted.items()
            for attribute in attributes
            for conversion in stated_conversions(self._history.forms[attribute])
        )
        return [finding for finding in unmeasured if self._is_only_likely(*finding[1:])]

    def _learn_further(self, names: Sequence[str]) -> list[_Finding]:
        """The readings that no correspondence suggests."""
        findings: list[_Finding] = []
        for name in names:
            meant = self._accepted.get(name, [])
            for (attribute, conversion), texts in self._propose(name).items():
                if attribute not in meant or conversion not in stated_conversions(self._history.forms[attribute]):
                    findings += self._learn_proposed(name, attribute, conversion, texts)
            for attribute in sorted(set(self._plausible.get(name, ())) - set(meant)):
                findings += self._learn_plausible(name, attribute)
            choices = [(one, self._readers[one]) for one in meant if self._history.forms[one].kind == "choice"]
            for attribute, read in choices:
                findings += self._learn_beside(name, attribute, read)
            found = {
                (rule.attribute, rule.conversion): rule
                for rule in sorted(signals(self._history, name, meant, self._questions), key=_order)
            }
            found |= {(rule.attribute, rule.conversion): rule for rule in translations(self._history, name, choices)}
            findings += [(ANY_MERCHANT, name, rule) for rule in found.values() if rule.reliability >= MIN_RELIABILITY]
        return findings

    def _learn_stated(self) -> tuple[dict[str, dict[str, float]], list[_Finding]]:
        """Rate the names that correspond to an attribute, and return what to expect of one without a record."""
        tallies: dict[tuple[str, str], dict[str, dict[str, _Tally]]] = defaultdict(dict)
        for name, texts in self._history.sources.items():
            for attribute in self._accepted.get(name, []):
                for conversion in stated_conversions(self._history.forms[attribute]):
                    values = self._read(name, attribute, conversion, texts)
                    if conversion == "novel":
                        values |= self._unique(attribute, self._read(name, attribute, "whole", texts))
                    tallies[attribute, conversion][name] = self._tally(attribute, values)
        trust: dict[str, dict[str, float]] = {}
        findings: list[_Finding] = []
        for (attribute, conversion), by_name in sorted(tallies.items()):
            overall = _sum(tally for by_merchant in by_name.values() for tally in by_merchant.values())
            expected = overall.reliability(untested(conversion), 10)
            trust.setdefault(attribute, {})[conversion] = expected
            for name, by_merchant in by_name.items():
                pooled = _sum(by_merchant.values())
                if pooled.trials:
                    findings += _findings(name, Rule(attribute, conversion, pooled.reliability(expected)), by_merchant)
                if conversion == "novel":
                    findings += _keeping_to_the_catalog(name, attribute, tallies[attribute, "whole"][name], by_merchant)
        return trust, findings

    def _unique(self, attribute: str, values: dict[str, dict[str, Products]]) -> dict[str, dict[str, Products]]:
        """The values that one product alone has. Without that product they would have been new choices."""
        uses = Counter(map(value_key, self._columns[attribute]))
        return {value: sellers for value, sellers in values.items() if uses[value_key(value)] == 1}

    def _learn_beside(self, name: str, attribute: str, read: AttributeReader) -> list[_Finding]:
        """Which words beside a choice leave it what it is."""
        texts: dict[str, list[str]] = defaultdict(list)
        for text in self._history.sources[name]:
            if (found := read.named_choice(text)) and found[0] != "named":
                texts[found[0]].append(text)
        tallies = {
            one: _sum(self._tally(attribute, self._read(name, attribute, one, own)).values())
            for one, own in texts.items()
        }
        return [
            (ANY_MERCHANT, name, Rule(attribute, conversion, tally.reliability(0.5, 1)))
            for conversion, tally in tallies.items()
            if tally.hits
        ]

    def _learn_plausible(self, name: str, attribute: str) -> list[_Finding]:
        """A name that the matcher turned down can still give the value, if its record shows that."""
        findings = []
        for conversion in stated_conversions(self._history.forms[attribute]):
            values = self._read(name, attribute, conversion, self._history.sources[name])
            tallies = self._tally(attribute, values)
            if (pooled := _sum(tallies.values())).hits >= _MIN_HITS_OF_PLAUSIBLE:
                likely = self._is_silenced(name, attribute, values)
                findings += _findings(
                    name, Rule(attribute, conversion, pooled.reliability(0.3), likely=likely), tallies
                )
        return findings

    def _learn_proposed(self, name: str, attribute: str, conversion: str, texts: Iterable[str]) -> list[_Finding]:
        values = self._read(name, attribute, conversion, texts)
        by_merchant = self._tally(attribute, values)
        pooled = _sum(by_merchant.values())
        if self._history.forms[attribute].kind == "flag":  # proposed only where the flag is named
            rule = Rule(attribute, conversion, pooled.reliability(0.5 if conversion == "no" else 0.7, 2))
        else:
            vouched = attribute.partition(PART)[0] in self._accepted.get(name, [])
            if self._surprise(attribute, values) < (_MIN_SURPRISE_OF_PART if vouched else _MIN_SURPRISE):
                return []
            rule = Rule(attribute, conversion, pooled.reliability(0.5, 2))
        return _findings(name, replace(rule, likely=self._is_silenced(name, attribute, values)), by_merchant)

    def _is_silenced(self, name: str, attribute: str, values: dict[str, dict[str, Products]]) -> bool:
        given_to = union(products for sellers in values.values() for products in sellers.values())
        return self._silence.speaks_against(name, attribute, given_to)

    def _read(self, name: str, attribute: str, conversion: str, texts: Iterable[str]) -> dict[str, dict[str, Products]]:
        """Each value that the conversion yields -> merchant -> the products that it is given to."""
        values: dict[str, dict[str, Products]] = defaultdict(lambda: defaultdict(int))
        read = self._readers[attribute]
        for text in texts:
            if value := read(conversion, text):
                for merchant, products in self._history.sources[name][text].items():
                    values[value][merchant] |= products
        return values

    def _tally(self, attribute: str, values: dict[str, dict[str, Products]]) -> dict[str, _Tally]:
        tallies: dict[str, _Tally] = defaultdict(_Tally)
        for value, sellers in values.items():
            for merchant, given_to in sellers.items():
                if products := given_to & self._history.having[attribute]:
                    tallies[merchant].hits += (products & self._history.agreeing(attribute, value)).bit_count()
                    tallies[merchant].trials += products.bit_count()
        return tallies

    def _surprise(self, attribute: str, values: dict[str, dict[str, Products]]) -> float:
        """How much better "it states the attribute" explains the agreement than the values' frequencies do."""
        outcomes: Counter[tuple[bool, float]] = Counter()
        for value, sellers in values.items():
            products = union(sellers.values()) & self._history.having[attribute]
            right = self._history.agreeing(attribute, value)
            chance = (right.bit_count() + 0.5) / (self._history.having[attribute].bit_count() + 1)
            outcomes[True, chance] += (products & right).bit_count()
            outcomes[False, 1 - chance] += (products & ~right).bit_count()
        rate = _Tally(sum(count for (hit, _), count in outcomes.items() if hit), outcomes.total()).reliability(0.5, 2)
        if rate < 0.5:
            return 0.0
        rate = min(rate, 0.99)
        return math.fsum(n * math.log((rate if hit else 1 - rate) / chance) for (hit, chance), n in outcomes.items())


def _by_name(correspondences: Iterable[Correspondence]) -> dict[str, list[str]]:
    """Plain merchant name -> catalog attributes."""
    pairs = dict.fromkeys((plain(one.merchant_attribute), one.catalog_attribute) for one in correspondences)
    attributes: dict[str, list[str]] = {}
    for name, attribute in pairs:
        attributes.setdefault(name, []).append(attribute)
    return attributes


def _findings(name: str, pooled: Rule, by_merchant: dict[str, _Tally]) -> list[_Finding]:
    findings = [(ANY_MERCHANT, name, pooled)]
    if len(by_merchant) > 1:
        for merchant, tally in by_merchant.items():
            own = tally.reliability(pooled.reliability, 2 * _PRIOR_TRIALS)
            findings.append((merchant, name, replace(pooled, reliability=own)))
    return findings


def _keeping_to_the_catalog(
    name: str, attribute: str, known: dict[str, _Tally], novel: dict[str, _Tally]
) -> list[_Finding]:
    """A merchant that has only ever used the catalog's words is believed, however foreign other merchants' are."""
    return [
        (merchant, name, Rule(attribute, "novel", untested("novel")))
        for merchant, tally in known.items()
        if tally.hits >= _MIN_HITS_OF_PLAUSIBLE and merchant not in novel
    ]


def _sum(tallies: Iterable[_Tally]) -> _Tally:
    total = _Tally()
    for tally in tallies:
        total.hits += tally.hits
        total.trials += tally.trials
    return total


def _order(rule: Rule) -> tuple[str, str, float, str]:
    return rule.attribute, rule.conversion, rule.reliability, rule.value
