"""Weigh each link against its rivals. A merchant seldom lists a product twice, so of its offers only one can match."""

import math
from collections.abc import Collection, Hashable, Mapping
from typing import TypeVar

K = TypeVar("K", bound=Hashable)

GENERAL_WEIGHTS = {"bias": -0.3, "log-odds": 1.0, "lesser lead": 0.1, "greater lead": 0.0}
FEATURES = tuple(name for name in GENERAL_WEIGHTS if name != "bias")
NO_RIVAL = 0.03  # a probability, under that of any link
MAX_LEAD = 3.0


def against_rivals(
    one: K, other: K, links: Mapping[K, Mapping[K, float]], merchants: Mapping[K, Collection[str]]
) -> list[float]:
    """In the order of `FEATURES`. A block whose merchants are not known counts as a rival."""
    odds = log_odds(links[one][other])

    def lead(side: K, candidate: K) -> float:
        theirs = set(merchants[candidate])
        rivals = (
            chance
            for rival, chance in links[side].items()
            if rival != candidate and (rival not in merchants or not theirs.isdisjoint(merchants[rival]))
        )
        return min(max(odds - log_odds(max(rivals, default=NO_RIVAL)), -MAX_LEAD), MAX_LEAD)

    return [odds, *sorted((lead(one, other), lead(other, one)))]


def log_odds(chance: float) -> float:
    return math.log((chance + 0.001) / (1.001 - chance))
