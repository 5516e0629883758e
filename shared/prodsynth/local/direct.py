"""The direct runner: the stack's stages in one process, with no AWS."""

from collections.abc import Sequence
from pathlib import Path

from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.offers import read_offers
from prodsynth.feeds.overrides import read_overrides
from prodsynth.local.learn import check_matcher as check_matcher
from prodsynth.local.learn import learn as learn
from prodsynth.model import Model
from prodsynth.pages.fetch import visit_pages
from prodsynth.pages.merge import with_page
from prodsynth.progress import Progress, silent
from prodsynth.records import (
    Offer,
    OfferRef,
    Outcome,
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
