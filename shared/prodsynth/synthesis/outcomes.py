"""How each row of a feed ended."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from prodsynth.records import Cluster, Link, Outcome, Override, ReconciledOffer, RejectedRow, Status
from prodsynth.synthesis.identity.ids import new_product_id, variant_id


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


def idle_pins(overrides: Sequence[Override], reconciled: Sequence[ReconciledOffer]) -> list[str]:
    """A warning for each pinned id that names no new product."""
    if not (pinned := {override.product_id for override in overrides if override.action == "pin"}):
        return []
    pinned -= {new_product_id(offer.keys[0]) for offer in reconciled if offer.pins}
    pinned -= {variant_id(offer.keys[0], offer.traits) for offer in reconciled if offer.variant_pins}
    return [f"ignored an override (pin): there is no new product {product_id!r}" for product_id in sorted(pinned)]
