"""Everything in a stack, read back in the form that the direct runner returns."""

from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from prodsynth.aws.client.queries import Queries
from prodsynth.aws.storage.models import ModelCard
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.rows import StoredOffer
from prodsynth.records import Cluster, OfferRef, Outcome, ReconciledOffer, RunResult, Unplaced
from prodsynth.synthesis.identity.keys import identifiers_in
from prodsynth.synthesis.outcomes import idle_verdicts, links_of, outcome_of, outcome_of_rejected, unplaced_row

AWAITS_PAGE = "its page waits for its turn at the host"


def read_results(resources: Resources) -> RunResult:
    reconciled = {offer.ref: offer for offer in resources.reconciled.scan()}
    clusters = _clusters_by_offer(resources)
    stored = sorted(resources.offers.scan(), key=lambda row: row.ref)
    outcomes = [outcome for row in stored for _, outcome in _outcomes(row, reconciled, clusters)]
    rejected = [row for feed in resources.feeds.all() for row in resources.feeds.manifest(feed).rejected]
    outcomes += map(outcome_of_rejected, rejected)
    entries = list(resources.products.scan())
    products = [entry.product for entry in entries if entry.product and entry.status == "active"]
    version = resources.models.current()
    card = resources.models.card(version) if version else ModelCard("")
    live = [(offer, reconciled[row.ref]) for row in stored if row.ref in reconciled and (offer := row.offer)]
    read = [offer for _, offer in live]
    held = (
        Unplaced(*row.ref, one.title, row.feed, "", one.reason or "")
        for row in stored
        if row.feed and (one := reconciled.get(row.ref)) and not one.keys
    )
    return RunResult(
        products=sorted(products, key=lambda product: product.id),
        outcomes=outcomes,
        correspondences=resources.models.correspondences(version) if version else [],
        reconciled=read,
        warnings=[*card.warnings, *idle_verdicts(card.overrides, read, (entry.id for entry in entries))],
        offers=[offer for offer, _ in live],
        schemas=card.schemas,
        overrides=list(card.overrides),
        notes=list(card.notes),
        links=links_of(clusters.values()),
        unplaced=[*held, *map(unplaced_row, rejected)],
        identifiers=identifiers_in(Queries(resources).key_model()),
    )


def outcomes_by_feed(resources: Resources) -> Iterator[tuple[str | None, Outcome]]:
    """Each stored offer's outcome in each feed that sends it. A withdrawn offer has no feed."""
    reconciled = {offer.ref: replace(offer, claims=()) for offer in resources.reconciled.scan()}  # to save memory
    clusters = _clusters_by_offer(resources)
    return (pair for row in resources.offers.scan() for pair in _outcomes(row, reconciled, clusters))


def _clusters_by_offer(resources: Resources) -> dict[OfferRef, Cluster]:
    return {ref: row.cluster for row in resources.clusters.scan() if row.cluster for ref, _ in row.cluster.offers}


def _outcomes(
    row: StoredOffer, reconciled: Mapping[OfferRef, ReconciledOffer], clusters: Mapping[OfferRef, Cluster]
) -> Iterator[tuple[str | None, Outcome]]:
    offer = reconciled.get(row.ref)
    if not row.sent:
        yield None, Outcome(*row.ref, "withdrawn", reason="missing from the latest version of its feed")
    elif row.awaits_page:
        yield row.feed, Outcome(*row.ref, "waiting", reason=AWAITS_PAGE)
    elif offer is None or (offer.keys and row.ref not in clusters):
        yield row.feed, Outcome(*row.ref, "waiting", reason="no model has processed it yet")
    else:
        yield row.feed, outcome_of(offer, clusters.get(row.ref))
    for feed in sorted(row.sent.keys() - {row.feed}):
        yield feed, Outcome(*row.ref, "rejected", reason=f"{feed}: replaced by the same offer in {row.feed}")
