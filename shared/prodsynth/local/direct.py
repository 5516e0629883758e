"""The direct runner: the stack's stages in one process, with no AWS."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from prodsynth.errors import ProdsynthError
from prodsynth.evaluation.baselines import BASELINES
from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.offers import read_offers
from prodsynth.feeds.overrides import read_overrides
from prodsynth.learning.corrections import labels_in, with_labels
from prodsynth.learning.evidence import Evidence, measure
from prodsynth.learning.examples import Group, group_examples
from prodsynth.learning.prepare import prepare
from prodsynth.learning.train import MATCHERS, assemble, find_correspondences
from prodsynth.model import Model
from prodsynth.pages.fetch import visit_pages
from prodsynth.pages.merge import with_page
from prodsynth.progress import Progress, silent
from prodsynth.records import (
    CatalogProduct,
    Correspondence,
    Match,
    Offer,
    OfferRef,
    Outcome,
    Override,
    Product,
    ReconciledOffer,
    RejectedRow,
    RunResult,
)
from prodsynth.settings import Settings
from prodsynth.synthesis.components import cluster_all
from prodsynth.synthesis.fuse import fuse
from prodsynth.synthesis.outcomes import idle_pins, outcome_of, outcome_of_rejected
from prodsynth.synthesis.reconcile import Reconciler


def run_direct(
    catalog: Path,
    matches: Path | None,
    feeds: Sequence[Path],
    settings: Settings,
    progress: Progress = silent,
    overrides: Path | None = None,
) -> RunResult:
    check_matcher(settings.matcher)  # before the pages are fetched
    known_products = read_catalog(catalog)
    known_matches = read_matches(matches) if matches else []
    corrections = read_overrides(overrides) if overrides else []
    offers, rejected = gather_offers(feeds, settings, progress)
    model, correspondences, warnings = learn(known_products, known_matches, offers, settings, progress, corrections)
    products, outcomes, reconciled = synthesize(model, offers, progress)
    outcomes += map(outcome_of_rejected, rejected)
    warnings += idle_pins(corrections, reconciled)
    return RunResult(
        products, outcomes, correspondences, reconciled, warnings, offers, model.correspondences.schemas, corrections
    )


def gather_offers(
    feeds: Sequence[Path], settings: Settings, progress: Progress = silent
) -> tuple[list[Offer], list[RejectedRow]]:
    """The feeds' offers with their pages' pairs, by merchant and id."""
    offers, rejected = _read_feeds(feeds, settings, progress)
    if settings.fetch.enabled:
        offers = _add_pages(offers, settings, progress)
    return sorted(offers, key=lambda offer: offer.ref), rejected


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


def synthesize(
    model: Model, offers: Sequence[Offer], progress: Progress = silent
) -> tuple[list[Product], list[Outcome], list[ReconciledOffer]]:
    """The new products by id; then each offer's outcome and reconciled form, by merchant and id."""
    reconcile = Reconciler(model)
    reconciled: dict[OfferRef, ReconciledOffer] = {}
    for done, offer in enumerate(sorted(offers, key=lambda offer: offer.ref), 1):
        reconciled[offer.ref] = reconcile(offer)
        progress("Reconciling offers", done, len(offers))
    clusters = cluster_all(member for offer in reconciled.values() if (member := offer.member))
    new = sorted((cluster for cluster in clusters if not cluster.in_catalog), key=lambda cluster: cluster.product_id)
    products = []
    for done, cluster in enumerate(new, 1):
        products.append(fuse(cluster, [reconciled[ref] for ref, _ in cluster.offers], model.settings))
        progress("Fusing products", done, len(new))
    cluster_of = {ref: cluster for cluster in clusters for ref, _ in cluster.offers}
    outcomes = [outcome_of(offer, cluster_of.get(ref)) for ref, offer in reconciled.items()]
    return products, outcomes, list(reconciled.values())


def _read_feeds(feeds: Sequence[Path], settings: Settings, progress: Progress) -> tuple[list[Offer], list[RejectedRow]]:
    latest: dict[OfferRef, tuple[Offer, Path]] = {}
    rejected = []
    # By name, as in the stack: which of two feeds wins an offer must not depend on their order.
    for done, feed in enumerate(sorted(feeds, key=lambda feed: feed.name)):
        progress("Reading feeds", done, len(feeds))
        for row in read_offers(feed, columns=settings.columns):
            if isinstance(row, RejectedRow):
                rejected.append(row)
                continue
            if row.ref in latest:
                reason = f"replaced by the same offer in {feed}"
                rejected.append(RejectedRow(str(latest[row.ref][1]), f"offer {row.id}", reason, row.merchant, row.id))
            latest[row.ref] = row, feed
    progress("Reading feeds", len(feeds), len(feeds))
    return [offer for offer, _ in latest.values()], rejected


def _add_pages(offers: Sequence[Offer], settings: Settings, progress: Progress) -> list[Offer]:
    urls = list(dict.fromkeys(offer.url for offer in offers if offer.url))
    visits = {}
    for done, visit in enumerate(visit_pages(urls, settings.fetch), 1):
        visits[visit.url] = visit
        progress("Fetching pages", done, len(urls))
    return [with_page(offer, visits[offer.url]) if offer.url else offer for offer in offers]
