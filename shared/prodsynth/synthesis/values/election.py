"""Elect an attribute's value: a weighted vote, and term-level majority (Appendix A of the paper) for free text."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from prodsynth.records import CODE_CLAIM, SIGNAL, Claim, OfferRef, ReconciledOffer
from prodsynth.synthesis.values.codes import marks_in
from prodsynth.text.quantities import is_numeric, quantities, same_value
from prodsynth.text.terms import plain, terms
from prodsynth.text.tokens import without_accents

_MAX_RELIABILITY = 0.995
_AGREEMENT = 1.0  # log-odds; wrong values seldom coincide, so agreeing says more than two reliabilities do
_MIN_SHARE_OF_CODE = 0.1
_ECHO = 0.5  # shops copy one another, so each further one counts this much of the one before


class Vote(NamedTuple):
    offer: OfferRef
    value: str
    reliability: float
    claim: Claim


class Election(NamedTuple):
    value: str
    votes: list[Vote]  # for it
    share: float  # of the odds
    against: int  # merchants

    @property
    def conversions(self) -> set[str]:
        return {vote.claim.conversion for vote in self.votes}


def centroid_distances(values: Sequence[str]) -> list[float]:
    """Each value's Euclidean distance from the mean of all the values' binary term vectors."""
    total = len(values)
    counts = Counter(term for value in values for term in set(terms(value)))
    # Whole numbers until the last step, so that equal distances tie exactly.
    from_origin = sum(count * count for count in counts.values())
    squares = (from_origin + sum(total * (total - 2 * counts[term]) for term in set(terms(v))) for v in values)
    return [math.sqrt(square) / total for square in squares]


def representative(values: Sequence[str]) -> str:
    """The value nearest the centroid; among equals, the most frequent spelling."""
    if len(set(values)) == 1:
        return values[0]
    counts = Counter(values)
    distances = dict(zip(values, centroid_distances(values), strict=True))
    return min(counts, key=lambda value: (distances[value], -counts[value], value))


def representative_of_merchants(texts: Iterable[tuple[str, str]]) -> str:
    by_merchant: dict[str, list[str]] = defaultdict(list)
    for merchant, text in texts:
        by_merchant[merchant].append(text)
    return representative([representative(own) for own in by_merchant.values()])


def votes_by_attribute(offers: Iterable[ReconciledOffer]) -> dict[str, list[Vote]]:
    votes: dict[str, list[Vote]] = defaultdict(list)
    for offer in offers:
        for claim in offer.claims:
            votes[claim.attribute].append(Vote(offer.ref, claim.value, claim.weight, claim))
    return votes


def elect(votes: Sequence[Vote]) -> Election:
    """What is only likely has a vote only where nothing is stated."""
    votes = [vote for vote in votes if vote.claim.conversion != SIGNAL] or votes
    if len(votes) == 1:
        return Election(votes[0].value, [*votes], bounded(votes[0].reliability), 0)
    groups = _agreeing_groups(_with_whole_codes(votes))
    cast = Counter([vote.offer[0] for vote in votes])
    odds = [_odds(group, cast) for group in groups]
    winner = odds.index(max(odds))
    total = 1 + math.fsum(odds)  # the 1 stands for a value that no offer states
    if 2 * odds[winner] < total - 1 and not is_numeric(groups[winner][0].value):
        central = representative_of_merchants((vote.offer[0], vote.value) for vote in votes)
        if len(terms(central)) > 1:
            winner = next(place for place, group in enumerate(groups) if any(vote.value == central for vote in group))
    spellings = _by_value(groups[winner])
    value, *others = sorted(spellings)
    if others:
        # Shops drop a code's punctuation, and seldom add any.
        is_code = any(vote.claim.conversion == CODE_CLAIM for vote in groups[winner])
        value = max((value, *others), key=lambda one: (is_code and marks_in(one), _odds(spellings[one], cast)))
    against = {vote.offer[0] for group in groups if group is not groups[winner] for vote in group}
    return Election(value, groups[winner], odds[winner] / total, len(against))


def _with_whole_codes(votes: Sequence[Vote]) -> Sequence[Vote]:
    """A code without its series name counts for the longer one, which other offers state."""
    codes = Counter(vote.value for vote in votes if vote.claim.conversion == CODE_CLAIM)
    common = sorted(
        (code for code in codes if codes[code] >= _MIN_SHARE_OF_CODE * codes.total()),
        key=lambda code: (-len(code), code),
    )
    whole = {code: next((one for one in common if _adds_a_word(one, code)), code) for code in codes}
    return [vote._replace(value=whole.get(vote.value, vote.value)) for vote in votes] if len(codes) > 1 else votes


def _adds_a_word(longer: str, code: str) -> bool:
    return plain(longer).endswith(plain(code)) and plain(longer).removesuffix(plain(code)).isalpha()


def _by_value(votes: Iterable[Vote]) -> dict[str, list[Vote]]:
    by_value: dict[str, list[Vote]] = defaultdict(list)
    for vote in votes:
        by_value[vote.value].append(vote)
    return by_value


def _agreeing_groups(votes: Sequence[Vote]) -> list[list[Vote]]:
    """The votes, grouped by what they say. Sorting brings equal values together without comparing all pairs."""
    by_value = _by_value(votes)
    if len(by_value) == 1:
        return [*by_value.values()]
    groups: list[list[Vote]] = []
    for value in sorted(by_value, key=_place):
        if groups and say_the_same(groups[-1][0].value, value):
            groups[-1] += by_value[value]
        else:
            groups.append(by_value[value])
    return groups


def _is_code(value: str) -> bool:
    """Long bare numbers are identifiers, which are different however close they are."""
    return len(value) > 4 and value.replace("-", "").isdigit()


@lru_cache(maxsize=1 << 14)
def _place(value: str) -> tuple[list[float], str, str]:
    amounts = [quantity.amount for quantity in quantities(value)] if is_numeric(value) else []
    return amounts, plain(without_accents(value)), value


@lru_cache(maxsize=1 << 14)
def say_the_same(one: str, other: str) -> bool:
    return plain(one) == plain(other) if _is_code(one) else same_value(without_accents(one), without_accents(other))


def _odds(group: Sequence[Vote], cast: Counter[str]) -> float:
    """A merchant has one vote, which its offers share when they disagree."""
    by_merchant: dict[str, list[float]] = defaultdict(list)
    for vote in group:
        by_merchant[vote.offer[0]].append(vote.reliability)
    strengths = []
    for merchant, own in by_merchant.items():
        best = bounded(max(own))
        strengths.append(math.log(best / (1 - best) * len(own) / cast[merchant]))
    strengths.sort(reverse=True)
    echoes = (max(strength + _AGREEMENT, 0.1) * _ECHO**rank for rank, strength in enumerate(strengths[1:], 1))
    return math.exp(strengths[0] + math.fsum(echoes))


def bounded(reliability: float) -> float:
    return min(max(reliability, 0.01), _MAX_RELIABILITY)
