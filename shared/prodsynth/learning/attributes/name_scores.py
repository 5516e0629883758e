"""What each name may stand for, over all the merchants that use it."""

from collections import defaultdict
from collections.abc import Iterable

from prodsynth.records import Correspondence
from prodsynth.text.terms import plain


def best_scores(correspondences: Iterable[Correspondence]) -> dict[str, dict[str, float]]:
    """By plain name, and then by catalog attribute."""
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    for one in correspondences:
        own = scores[plain(one.merchant_attribute)]
        own[one.catalog_attribute] = max(own.get(one.catalog_attribute, 0), one.score)
    return scores
