"""Decide the correspondences, with the matcher that the settings name."""

from collections.abc import Sequence
from typing import NamedTuple

from prodsynth.errors import ProdsynthError
from prodsynth.learning.attributes.evidence import Evidence
from prodsynth.learning.attributes.matcher import match_by_agreement
from prodsynth.learning.corrections import labels_in, with_labels
from prodsynth.records import CatalogProduct, Correspondence, Override
from prodsynth.settings import Settings
from prodsynth.work.spread import Spread, in_turn

MATCHERS = ("default", "paper")


class Found(NamedTuple):
    correspondences: list[Correspondence]
    notes: tuple[str, ...] = ()  # which weights were used


def require_matcher(name: str) -> None:
    if name not in MATCHERS:
        raise ProdsynthError(f"unknown matcher {name!r}; choose from {', '.join(MATCHERS)}")


def find_correspondences(
    evidence: Sequence[Evidence],
    catalog: Sequence[CatalogProduct],
    settings: Settings,
    overrides: Sequence[Override] = (),
    spread: Spread = in_turn,
) -> Found:
    """The accepted correspondences, and the plausible ones among the rejected."""
    in_order = sorted(evidence, key=lambda group: (group.merchant, group.category))
    labels = labels_in(overrides)
    if settings.matcher == "default":
        found, note = match_by_agreement(in_order, catalog, labels, spread)
        return Found(with_labels(found, labels), (note,))
    from prodsynth.learning.attributes.paper import match_by_distributions  # scikit-learn is slow to import

    return Found(with_labels(match_by_distributions(in_order, catalog), labels))
