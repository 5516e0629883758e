"""An evaluation: hide part of the catalog, run the direct runner's stages on the rest, and compare."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from prodsynth.evaluation import measures
from prodsynth.evaluation.figures import FORMAT, Evaluation
from prodsynth.evaluation.readiness import ready_figures
from prodsynth.evaluation.split import Split, hide, usable_links
from prodsynth.evaluation.verdicts import compare
from prodsynth.feeds.inputs import Paths, read_known
from prodsynth.learning.identity.keys import learn_keys
from prodsynth.local import direct
from prodsynth.local.spool import in_memory
from prodsynth.records import CatalogProduct, Cluster, Match, Offer, Product, RunResult
from prodsynth.settings import Settings
from prodsynth.synthesis.fuse import Fuser
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.outcomes import outcome_of_rejected
from prodsynth.work.progress import Progress, silent

FEW_PRODUCTS = 30
LABELS = ("accept", "reject")
LABELS_ONLY = "only the overrides that accept or reject were applied: the others could give a hidden product away"


class Plan(NamedTuple):
    share: float
    seed: int
    wanted_precision: float


def evaluate_direct(
    catalog: Paths,
    matches: Paths,
    feeds: Sequence[Path],
    settings: Settings,
    plan: Plan,
    progress: Progress = silent,
    overrides: Paths = None,
) -> tuple[Evaluation, RunResult]:
    direct.check_matcher(settings.matcher)  # before the pages are fetched
    known_products, known_matches, corrections = read_known(catalog, matches, overrides)
    labels = [row for row in corrections if row.action in LABELS]
    offers, rejected = direct.gather_offers(feeds, settings, progress)
    progress("Hiding products", 0, None)
    split = _split(known_products, known_matches, offers, settings, plan)
    progress("Hiding products", 1, 1)

    model, correspondences, warnings = direct.learn(split.catalog, split.matches, offers, settings, progress, labels)
    result = in_memory(direct.synthesize_all(model, offers, progress))
    result.outcomes.extend(map(outcome_of_rejected, rejected))
    if len(labels) < len(corrections):
        warnings.append(LABELS_ONLY)
    result = replace(result, correspondences=correspondences, warnings=warnings, overrides=labels)

    progress("Comparing", 0, None)
    unfiltered = replace(result, products=_with_every_value(model, result))
    evaluation = _measure(split, unfiltered, plan, settings.min_confidence, derived=not known_matches)
    progress("Comparing", 1, 1)
    return replace(evaluation, ready=ready_figures(split, result, plan.seed)), result


def _split(
    catalog: Sequence[CatalogProduct], matches: Sequence[Match], offers: Sequence[Offer], settings: Settings, plan: Plan
) -> Split:
    # These keys are learned from the whole catalog, so they serve to choose what is hidden and nothing else.
    keys, derived = learn_keys(catalog, [], [] if matches else offers, settings)
    links = usable_links(matches or derived, catalog, offers)
    return hide(catalog, matches, links, keys.products, share=plan.share, seed=plan.seed)


def _measure(split: Split, result: RunResult, plan: Plan, min_confidence: float, *, derived: bool) -> Evaluation:
    unfiltered = compare(split, result)
    comparisons = measures.at_confidence(unfiltered, min_confidence)
    curve = measures.curve(unfiltered, plan.seed)
    return Evaluation(
        format=FORMAT,
        seed=plan.seed,
        hidden_share=plan.share,
        links="identifiers" if derived else "matches",
        catalog_products=len(split.catalog) + len(split.hidden),
        hidden_ids=list(split.hidden),
        min_confidence=min_confidence,
        overall=measures.figures("all", comparisons, plan.seed),
        by_category=measures.by_category(comparisons, plan.seed),
        by_offers=measures.by_offers(comparisons, plan.seed),
        by_attribute=measures.by_attribute(comparisons, plan.seed),
        curve=curve,
        suggestion=measures.suggest(curve, plan.wanted_precision),
        notes=_notes(len(split.hidden), len(comparisons), derived=derived)
        + [f"Warning: {text}" for text in result.warnings],
    )


def _notes(hidden: int, compared: int, *, derived: bool) -> list[str]:
    notes = [
        f"These products are an evaluation's: they include {hidden:,} that were hidden from the catalog, "
        "so do not load them into it."
    ]
    if derived:
        notes.append(
            "No matches were given, so offers were linked to products by the identifiers that they share. "
            "Clustering uses the same identifiers, so this flatters cluster recall and the share of products found."
        )
    if compared < FEW_PRODUCTS:
        notes.append(f"Only {compared} products could be compared: go by the intervals, and try other seeds.")
    return notes


def _with_every_value(model: Model, result: RunResult) -> list[Product]:
    """Whatever its confidence, which the curve needs."""
    fuser = Fuser(model.fusion, replace(model.settings, min_confidence=0.0))
    offers = {offer.ref: offer for offer in result.reconciled}
    clusters = (
        Cluster(product.id, False, tuple(((one.merchant, one.id), one.key) for one in product.offers))
        for product in result.products
    )
    return [fuser.values_of(cluster, [offers[ref] for ref, _ in cluster.offers])[0] for cluster in clusters]
