"""How each row of a feed ended."""

from prodsynth.records import Cluster, Outcome, ReconciledOffer, RejectedRow, Status


def outcome_of(offer: ReconciledOffer, cluster: Cluster | None) -> Outcome:
    """An offer that has keys but no cluster yet is waiting."""
    status: Status
    if cluster:
        status, reason = "matched" if cluster.in_catalog else "synthesized", None
    elif offer.keys:
        status, reason = "waiting", "not clustered yet"
    else:
        status, reason = "held", offer.reason
    product_id = cluster.product_id if cluster else None
    return Outcome(offer.merchant, offer.id, status, offer.category, product_id, reason, offer.page_problem)


def outcome_of_rejected(row: RejectedRow) -> Outcome:
    return Outcome(row.merchant, row.id, "rejected", reason=f"{row.source}, {row.place}: {row.reason}")
