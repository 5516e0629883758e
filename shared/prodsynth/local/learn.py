"""The direct runner's learning: the retraining steps of the stack, one after the other."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from prodsynth.errors import ProdsynthError
from prodsynth.evaluation.baselines import BASELINES
from prodsynth.learning.corrections import labels_in, with_labels
from prodsynth.learning.evidence import Evidence, measure
from prodsynth.learning.examples import Group, group_examples
from prodsynth.learning.prepare import prepare
from prodsynth.learning.train import MATCHERS, assemble, find_correspondences
from prodsynth.model import Model
from prodsynth.progress import Progress, silent
from prodsynth.records import CatalogProduct, Correspondence, Match, Offer, Override
from prodsynth.settings import Settings


def learn(
    catalog: Sequence[CatalogProduct],
    matches: Sequence[Match],
    offers: Sequence[Offer],
    settings: Settings,
    progress: Progress = silent,
    overrides: Sequence[Override] = (),
) -> tuple[Model, list[Correspondence], list[str]]:
    """The model, the correspondences that were weighed, and warnings about the input."""
    progress("Learning", 0, None)
    baseline = BASELINES.get(settings.matcher)
    if baseline:  # the other stages know no baselines, and treat them as they treat the paper's matcher
        settings = replace(settings, matcher="paper")
    groundwork = prepare(catalog, matches, offers, settings, overrides)
    groups = group_examples(groundwork, catalog, offers)
    if baseline:
        correspondences = with_labels(baseline(groups, catalog), labels_in(groundwork.overrides))
    else:
        evidence = _measure_all(groups, catalog, settings, progress)
        correspondences = find_correspondences(evidence, catalog, settings, groundwork.overrides)
    model = assemble(groundwork, catalog, groups, correspondences, settings)
    progress("Learning", len(groups) + 1, len(groups) + 1)
    return model, correspondences, groundwork.warnings


def check_matcher(name: str) -> None:
    if name not in MATCHERS and name not in BASELINES:
        raise ProdsynthError(f"unknown matcher {name!r}; choose from {', '.join([*MATCHERS, *BASELINES])}")


def _measure_all(
    groups: Sequence[Group], catalog: Sequence[CatalogProduct], settings: Settings, progress: Progress
) -> list[Evidence]:
    by_category: dict[str, dict[str, CatalogProduct]] = defaultdict(dict)
    for product in catalog:
        by_category[product.category][product.id] = product
    evidence = []
    for done, group in enumerate(groups, 1):
        evidence.append(measure(group, by_category[group.category], settings))
        progress("Learning", done, len(groups) + 1)
    return evidence
