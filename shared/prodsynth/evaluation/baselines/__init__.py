"""The matchers that the paper compares itself with (section 5.2 and appendix C). See docs/baselines.md."""

from collections.abc import Callable, Sequence

from prodsynth.evaluation.baselines.coma import match_like_coma
from prodsynth.evaluation.baselines.distributions import match_by_divergence, match_by_jaccard, match_without_history
from prodsynth.evaluation.baselines.dumas import match_by_duplicates
from prodsynth.evaluation.baselines.naive_bayes import match_by_naive_bayes
from prodsynth.learning.examples import Group
from prodsynth.records import CatalogProduct, Correspondence

Baseline = Callable[[Sequence[Group], Sequence[CatalogProduct]], list[Correspondence]]

BASELINES: dict[str, Baseline] = {
    "js-mc": match_by_divergence,
    "jaccard-mc": match_by_jaccard,
    "no-history": match_without_history,
    "dumas": match_by_duplicates,
    "naive-bayes": match_by_naive_bayes,
    "coma": match_like_coma,
}
