"""Describe a pair of profiles in numbers, for the pair scorer. Swapping the two changes nothing."""

import math
import re
from itertools import pairwise

from rapidfuzz import fuzz
from rapidfuzz.distance import Prefix
from rapidfuzz.process import extractOne

from prodsynth.records import Profile
from prodsynth.synthesis.identity.similarity.vocabulary import FULL, USUAL_STEADINESS, Vocabulary
from prodsynth.text.quantities import close
from prodsynth.text.units import UNITS, to_base

# Each feature's log-odds before any history is seen. Trees may use a feature only in the direction of its weight.
GENERAL_WEIGHTS = {
    "bias": -3.5,
    "cosine": 1.0,
    "shared words": 1.2,
    "better covered": 2.5,
    "worse covered": 1.8,
    "fewer own words": -1.0,
    "more own words": -0.3,
    "lesser own word": -5.0,
    "greater own word": -1.0,
    "same letters": 0.2,
    "trigrams inside": 0.2,
    "trigrams alike": 0.2,
    "same start": 0.5,
    "shared numbers": 0.3,
    "numbers on both sides": -1.5,
    "numbers on one side": -0.2,
    "same amount": 0.1,
    "other amount": -3.0,
    "same code": 4.0,
    "shared code": 1.0,
    "code inside": 0.5,
    "code likeness": 0.1,
    "other code": -5.0,
    "shared name": 1.5,
    "other name": -2.0,
    "other ending": -1.5,
    "same brand": 0.3,
    "other brand": -9.0,
    "other count": -6.0,
    "one accessory": -6.0,
    "price gap": -1.4,
    "priced": 0.0,
    "agreeing values": 0.2,
    "disagreeing values": -0.7,
    "worst disagreement": -0.3,
    "share of disagreements": -1.0,
    "shared details": 0.1,
    "share of details": 0.5,
    "same merchant": -1.5,
    "catalog product": 0.0,
    "other category": -2.0,
    "shorter title": 0.0,
    "longer title": 0.0,
}
FEATURES = tuple(name for name in GENERAL_WEIGHTS if name != "bias")
MIN_LETTERS = 3  # of a word that may be another's abbreviation or part
MIN_SPELLING_RATIO = 80
UNSAID = 0.3 * FULL**2  # what any title leaves out, so that a vague one is never wholly covered
MIN_NAME_RARITY = 40
MAX_ENDING = 3  # characters of a word that may belong to the name before it, as in "T23i 20"

_NUMBER = re.compile(r"\d+(?:\.\d+)?")


class Side:
    """A profile with all that does not depend on the other side worked out."""

    def __init__(self, profile: Profile, vocabulary: Vocabulary) -> None:
        self.profile = profile
        tokens = profile.title.split()
        self.rarity = {token: vocabulary.rarity(token) for token in (*tokens, *profile.codes)}
        self.squares = {token: weight * weight for token, weight in self.rarity.items()}
        self.length = math.sqrt(sum(self.squares.values()))
        steadiness = vocabulary.steadiness
        self.weights = {token: self.rarity[token] * steadiness.get(token, USUAL_STEADINESS) for token in tokens}
        self.weight = sum(self.weights.values())
        self.letters = "".join(tokens)
        self.sorted = " ".join(sorted(self.weights))
        self.trigrams = {self.letters[at : at + 3] for at in range(len(self.letters) - 2)}
        self.last = tokens[-1] if tokens else ""
        # A rare mix of letters and digits names a model, even where the catalog goes by other codes.
        self.names = {
            token: after if len(after) <= MAX_ENDING else ""
            for token, after in pairwise((*tokens, ""))
            if self.rarity[token] >= MIN_NAME_RARITY and not token.isalpha() and not _NUMBER.fullmatch(token)
        }
        self.details = {token: vocabulary.rarity(token) for token in profile.details.split()}
        self.values = {name: (value, _amounts(value)) for name, value in profile.values.items()}
        self.tellings = vocabulary.attributes.get(profile.category, {})
        self.numbers = set(_NUMBER.findall(profile.title))
        self.amounts: dict[str, set[str]] = {}  # by dimension
        self.measures: dict[str, tuple[str, str]] = {}  # the token of a number or unit -> its dimension and amount
        for number, word in pairwise(tokens):
            if (unit := UNITS.get(word)) and _NUMBER.fullmatch(number):
                amount = f"{to_base(float(number), unit):.3g}"
                self.amounts.setdefault(unit.dimension, set()).add(amount)
                self.measures[number] = self.measures[word] = unit.dimension, amount
        stated = " ".join(profile.values.values()).split()
        self.known = {*tokens, *self.numbers, *self.details, *stated, *profile.codes, profile.brand}
        self.spelled = [token for token in self.weights if len(token) >= MIN_LETTERS and token.isalpha()]
        self.searched = " ".join((self.letters, *profile.codes))


def cosine(one: Side, other: Side) -> float:
    shared = sum(map(one.squares.__getitem__, one.squares.keys() & other.squares.keys()))
    return shared / (one.length * other.length) if shared else 0.0


def have_rival_codes(one: Side, other: Side) -> bool:
    """Whether each has a code, and neither has the other's in any form."""
    ours, theirs = one.profile.codes, other.profile.codes
    if not (ours and theirs and one.names.keys().isdisjoint(other.names)):
        return False
    return not any(
        code in side.searched or code in side.details
        for codes, side in ((ours, other), (theirs, one))
        for code in codes
    )


def compare(one: Side, other: Side) -> list[float]:
    """In the order of `FEATURES`."""
    ours, theirs = one.profile, other.profile
    branded, priced = bool(ours.brand and theirs.brand), bool(ours.price and theirs.price)
    trigrams = len(one.trigrams & other.trigrams)
    details = sum([one.details[token] for token in one.details.keys() & other.details.keys()])
    return [
        cosine(one, other),
        *_words(one, other),
        fuzz.ratio(one.sorted, other.sorted) / 100,
        trigrams and trigrams / min(len(one.trigrams), len(other.trigrams)),
        trigrams and trigrams / max(len(one.trigrams), len(other.trigrams)),
        Prefix.similarity(one.letters, other.letters) / max(min(len(one.letters), len(other.letters)), 10),
        *(_numbers(one, other) if one.numbers or other.numbers else [0] * 5),
        *(_codes(one, other) if ours.codes or theirs.codes else [0] * 5),
        *(_names(one, other) if one.names or other.names else [0] * 3),
        branded and ours.brand == theirs.brand,
        branded
        and ours.brand not in other.searched
        and theirs.brand not in one.searched
        and ours.brand != theirs.brand,
        ours.pieces != theirs.pieces,
        ours.accessory != theirs.accessory,
        min(abs(math.log(ours.price) - math.log(theirs.price)), 2) if priced else 0,
        priced,
        *_values(one, other),
        math.log1p(details / FULL),
        details and details / min(sum(one.details.values()), sum(other.details.values())),
        ours.merchant == theirs.merchant != "",
        not (ours.merchant and theirs.merchant),
        ours.category != theirs.category,
        *sorted((math.log1p(len(one.letters)), math.log1p(len(other.letters)))),
    ]


def own_tokens(side: Side, other: Side) -> list[str]:
    """The tokens that the other side lacks in any form: whole, abbreviated, misspelled or in another unit."""
    own = []
    spelled = [token for token in other.spelled if token not in side.weights]
    starts = tuple(spelled)
    for token in side.weights.keys() - other.known:
        if measure := side.measures.get(token):
            if measure[1] in other.amounts.get(measure[0], ()):
                continue
        elif len(token) >= MIN_LETTERS and not token.isdigit():
            if token in other.searched:
                continue
            if token.isalpha() and (
                token.startswith(starts)
                or extractOne(token, spelled, scorer=fuzz.ratio, score_cutoff=MIN_SPELLING_RATIO)
            ):
                continue
        elif token == side.last and any(word.startswith(token) for word in spelled):  # a title that was cut short
            continue
        own.append(token)
    return own


def _words(one: Side, other: Side) -> list[float]:
    ours, theirs = own_tokens(one, other), own_tokens(other, one)
    weights, others = [one.weights[token] for token in ours], [other.weights[token] for token in theirs]
    own, their = sum(weights), sum(others)
    covered = (one.weight - own) / (one.weight + UNSAID), (other.weight - their) / (other.weight + UNSAID)
    return [
        math.log1p(min(one.weight - own, other.weight - their) / FULL**2),
        max(covered),
        min(covered),
        *sorted((math.log1p(own / FULL**2), math.log1p(their / FULL**2))),
        *sorted((max(weights, default=0) / FULL**2, max(others, default=0) / FULL**2)),
    ]


def _numbers(one: Side, other: Side) -> list[float]:
    fewer, more = sorted((_own_numbers(one, other), _own_numbers(other, one)))
    dimensions = one.amounts.keys() & other.amounts.keys()
    agreeing = [not one.amounts[dimension].isdisjoint(other.amounts[dimension]) for dimension in dimensions]
    return [min(len(one.numbers & other.numbers), 4), min(fewer, 2), min(more, 3), any(agreeing), not all(agreeing)]


def _codes(one: Side, other: Side) -> list[float]:
    ours, theirs = one.profile.codes, other.profile.codes
    shared = any(code in theirs or code in other.details for code in ours) or any(
        code in one.details for code in theirs
    )
    return [
        ours[:1] == theirs[:1],
        shared,
        any(code in other.searched for code in ours) or any(code in one.searched for code in theirs),
        max((fuzz.ratio(code, another) for code in ours for another in theirs), default=0) / 100,
        bool(ours and theirs) and not shared,
    ]


def _names(one: Side, other: Side) -> list[float]:
    ours, theirs = one.names.keys() & other.known, other.names.keys() & one.known
    endings = ((one.names[name], other.names[name]) for name in ours if name in other.names)
    return [
        max(0, 0, *map(one.rarity.__getitem__, ours), *map(other.rarity.__getitem__, theirs)) / FULL,
        len(ours) < len(one.names) and len(theirs) < len(other.names),
        any(end and another and end not in other.known and another not in one.known for end, another in endings),
    ]


def _own_numbers(side: Side, other: Side) -> int:
    measures = map(side.measures.get, side.numbers - other.known)
    return sum(not measure or measure[1] not in other.amounts.get(measure[0], ()) for measure in measures)


def _values(one: Side, other: Side) -> list[float]:
    agreeing, disagreeing = [], []
    for name in one.values.keys() & other.values.keys() if one.tellings is other.tellings else ():
        if telling := one.tellings.get(name):
            if agree(one, other, name):
                agreeing.append(telling.agreement)
            else:
                disagreeing.append(telling.disagreement)
    return [
        min(sum(agreeing) / FULL, 12),
        min(sum(disagreeing) / FULL, 12),
        max(disagreeing, default=0) / FULL,
        len(disagreeing) / (len(agreeing) + len(disagreeing) + 1),
    ]


def agree(one: Side, other: Side, attribute: str) -> bool:
    (ours, amounts), (theirs, others) = one.values[attribute], other.values[attribute]
    if ours == theirs:
        return True
    if amounts and others:
        return all(map(close, amounts, others))
    words, more = sorted((set(ours.split()), set(theirs.split())), key=len)
    return words <= more


def _amounts(value: str) -> list[float]:
    """The numbers of a measurement. A year or a count agrees only with itself."""
    return [float(number) for number in _NUMBER.findall(value)] if value[0].isdigit() and " " in value else []
