"""How each row of a feed ended."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from prodsynth.records import Cluster, Link, Outcome, Override, ReconciledOffer, RejectedRow, Status, Unplaced
from prodsynth.synthesis.identity.ids import new_product_id


def outcome_of(offer: ReconciledOffer, cluster: Cluster | None) -> Outcome:
    """An offer that has keys but no cluster yet is waiting."""
    status: Status = "waiting" if offer.keys else "held"
    reason = "not clustered yet" if offer.keys else offer.reason
    alone = Outcome(offer.merchant, offer.id, status, offer.category, None, reason, offer.page_problem)
    return in_cluster(alone, cluster) if cluster else alone


def in_cluster(outcome: Outcome, cluster: Cluster) -> Outcome:
    status = "matched" if cluster.in_catalog else "synthesized"
    return replace(outcome, status=status, product_id=cluster.product_id, reason=None)


def outcome_of_rejected(row: RejectedRow) -> Outcome:
    return Outcome(row.merchant, row.id, "rejected", reason=f"{row.source}, {row.place}: {row.reason}")


def links_of(clusters: Iterable[Cluster]) -> list[Link]:
    distinct = {cluster.product_id: cluster for cluster in clusters}
    return list(dict.fromkeys(link for _, cluster in sorted(distinct.items()) for link in cluster.links))


def idle_verdicts(
    overrides: Sequence[Override], reconciled: Iterable[ReconciledOffer], known: Iterable[str]
) -> list[str]:
    """A warning for each verdict on an id that no new product has or had. `known` are the ids of past and present."""
    if not (idle := {one.product_id: one.action for one in overrides if one.product_id}):
        return []
    known = {*known, *(new_product_id(offer.keys[0]) for offer in reconciled if offer.keys)}
    return [
        f"ignored an override ({action}): there is no new product {product_id!r}"
        for product_id, action in sorted(idle.items())
        if product_id not in known and action != "merge"
    ]


def unplaced_row(row: RejectedRow) -> Unplaced:
    return Unplaced(row.merchant or "", row.id or "", row.title, row.source, row.place, row.reason)
