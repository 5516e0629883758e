"""The direct runner's learning: the retraining steps of the stack, one after the other."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from prodsynth.errors import ProdsynthError
from prodsynth.evaluation.baselines import BASELINES
from prodsynth.learning.attributes.correspondences import MATCHERS, Found, find_correspondences
from prodsynth.learning.attributes.evidence import Evidence, measure
from prodsynth.learning.corrections import labels_in, with_labels
from prodsynth.learning.examples import Group, group_examples
from prodsynth.learning.prepare import prepare
from prodsynth.learning.sample import draw_sample
from prodsynth.learning.train import assemble
from prodsynth.local.cores import on_all_cores
from prodsynth.records import CatalogProduct, Correspondence, Footprints, Match, Offer, Override
from prodsynth.settings import Settings
from prodsynth.synthesis.model import Model
from prodsynth.work.progress import Progress, silent
from prodsynth.work.spread import Spread, batches, in_turn

MIN_RECORDS_TO_SPREAD = 2_500  # offers and products; with fewer, forking costs more than it saves


def learn(
    catalog: Sequence[CatalogProduct],
    matches: Sequence[Match],
    offers: Iterable[Offer],
    settings: Settings,
    progress: Progress = silent,
    overrides: Sequence[Override] = (),
    footprints: Footprints | None = None,
) -> tuple[Model, list[Correspondence], list[str]]:
    """The model, the correspondences that were weighed, and warnings about the input."""
    progress("Learning", 0, None)
    baseline = BASELINES.get(settings.matcher)
    if baseline:  # the other stages know no baselines, and treat them as they treat the paper's matcher
        settings = replace(settings, matcher="paper")
    sample = draw_sample(catalog, matches, offers, overrides)
    spread: Spread = on_all_cores if len(sample.offers) + len(catalog) >= MIN_RECORDS_TO_SPREAD else in_turn
    groundwork = prepare(catalog, matches, sample.offers, settings, overrides, sample.left_out, spread, footprints)
    groups = group_examples(groundwork, catalog, sample.offers, spread)
    if baseline:
        found = Found(with_labels(baseline(groups, catalog), labels_in(groundwork.overrides)))
    else:
        evidence = _measure_all(groups, catalog, settings, progress, spread)
        found = find_correspondences(evidence, catalog, settings, groundwork.overrides, spread)
    model = assemble(groundwork, catalog, groups, found, settings, sample.offers, spread)
    progress("Learning", len(groups) + 1, len(groups) + 1)
    return model, found.correspondences, groundwork.warnings


def check_matcher(name: str) -> None:
    if name not in MATCHERS and name not in BASELINES:
        raise ProdsynthError(f"unknown matcher {name!r}; choose from {', '.join([*MATCHERS, *BASELINES])}")


def _measure_all(
    groups: Sequence[Group], catalog: Sequence[CatalogProduct], settings: Settings, progress: Progress, spread: Spread
) -> list[Evidence]:
    by_category: dict[str, dict[str, CatalogProduct]] = defaultdict(dict)
    for product in catalog:
        by_category[product.category][product.id] = product

    def measure_each(batch: Sequence[Group]) -> list[Evidence]:
        return [measure(group, by_category[group.category], settings) for group in batch]

    # Neighbours share a category, and so the values that a worker has already read. Long work starts first.
    in_order = sorted(groups, key=lambda group: (group.category, -len(group.examples)))
    evidence: list[Evidence] = []
    for measured in spread(measure_each, batches(in_order, len(groups) // 200 + 1)):
        evidence += measured
        progress("Learning", len(evidence), len(groups) + 1)
    return evidence
