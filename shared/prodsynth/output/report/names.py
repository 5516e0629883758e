"""Which attribute names each merchant uses, how often and with what values: one pass over the offers."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from prodsynth.output.report import limits
from prodsynth.records import Offer, ReconciledOffer, RunResult
from prodsynth.text.terms import plain

_SAMPLED = 12  # offers in which to look for a name's examples
_EXAMPLE_CHARACTERS = 80


@dataclass
class NameUse:
    spelling: str
    offers: int
    read: int  # offers in which it gave a catalog attribute its value
    examples: list[str]


@dataclass
class Vocabulary:
    """One merchant's names in one category."""

    offers: int
    names: dict[str, NameUse]  # by plain name


Vocabularies = dict[tuple[str, str], Vocabulary]  # by merchant and category


class _Tally:
    def __init__(self) -> None:
        self._offers = 0
        self._stated: Counter[str] = Counter()
        self._read: Counter[str] = Counter()
        self._values: dict[str, list[str]] = defaultdict(list)
        self._sampled: set[str] = set()

    def add(self, offer: Offer, reconciled: ReconciledOffer) -> None:
        pairs = dict(offer.attributes)
        for name, value in (("brand", offer.brand), ("gtin", offer.gtin), ("mpn", offer.mpn)):
            if value:
                pairs[name] = value
        self._offers += 1
        self._stated.update(pairs.keys())
        self._read.update({claim.source_name for claim in reconciled.claims})
        for name in pairs.keys() - self._sampled:
            self._values[name].append(pairs[name])
            if len(self._values[name]) == _SAMPLED:
                self._sampled.add(name)

    def vocabulary(self) -> Vocabulary:
        names: dict[str, NameUse] = {}
        for name, count in self._stated.most_common():
            if use := names.get(plain(name)):  # a rarer spelling
                use.offers = min(use.offers + count, self._offers)
                use.read += self._read[name]
            elif plain(name):
                names[plain(name)] = NameUse(name, count, self._read[name], examples_of(self._values[name]))
        return Vocabulary(self._offers, names)


def survey_names(result: RunResult) -> Vocabularies:
    tallies: dict[tuple[str, str], _Tally] = defaultdict(_Tally)
    for offer, reconciled in zip(result.offers, result.reconciled, strict=False):  # a result may lack raw offers
        if reconciled.category is not None:
            tallies[offer.merchant, reconciled.category].add(offer, reconciled)
    return {group: tally.vocabulary() for group, tally in tallies.items()}


def examples_of(values: list[str]) -> list[str]:
    distinct = [value for value in dict.fromkeys(values) if value.strip()]
    return [limits.clipped(value, _EXAMPLE_CHARACTERS) for value in distinct[: limits.EXAMPLES]]
