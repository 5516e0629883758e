"""The matchers that the paper compares itself with (section 5.2 and appendix C). See docs/baselines.md."""

from collections.abc import Callable, Sequence
from importlib import import_module

from prodsynth.learning.examples import Group
from prodsynth.records import CatalogProduct, Correspondence

Baseline = Callable[[Sequence[Group], Sequence[CatalogProduct]], list[Correspondence]]


def _late(module: str, function: str) -> Baseline:
    """Every run needs the names, but few need scikit-learn's slow import."""

    def match(groups: Sequence[Group], catalog: Sequence[CatalogProduct]) -> list[Correspondence]:
        baseline: Baseline = getattr(import_module(f"{__name__}.{module}"), function)
        return baseline(groups, catalog)

    return match


BASELINES: dict[str, Baseline] = {
    "js-mc": _late("distributions", "match_by_divergence"),
    "jaccard-mc": _late("distributions", "match_by_jaccard"),
    "no-history": _late("distributions", "match_without_history"),
    "dumas": _late("dumas", "match_by_duplicates"),
    "naive-bayes": _late("naive_bayes", "match_by_naive_bayes"),
    "coma": _late("coma", "match_like_coma"),
}
