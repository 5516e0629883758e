"""What a person has decided about a product. It goes by the product's id, and by any id that the product once had."""

from collections.abc import Mapping, Sequence
from typing import Literal

from msgspec.structs import replace

from prodsynth.records import Cluster, Doubt, Product, ReconciledOffer, Record
from prodsynth.synthesis.identity.ids import new_product_id

APPROVED = 1.0  # a readiness that only a person gives
DISCARDED = Doubt("discarded", "You discarded it.")


class Verdict(Record, frozen=True):
    status: Literal["", "approve", "discard"] = ""
    title: str = ""
    pins: dict[str, str] = {}


def ids_of(cluster: Cluster, offers: Sequence[ReconciledOffer]) -> list[str]:
    """Its own id comes last. Any of its blocks may have led a product of its own before."""
    blocks = sorted({offer.keys[0] for offer in offers if offer.keys and not cluster.variant})
    return [*map(new_product_id, blocks), *cluster.former_ids, cluster.product_id]


def verdict_on(cluster: Cluster, offers: Sequence[ReconciledOffer], verdicts: Mapping[str, Verdict]) -> Verdict:
    # A model of format 1 has its pins on the offers alone.
    found = Verdict(pins={name: value for one in offers if not cluster.variant for name, value in one.pins.items()})
    for later in filter(None, map(verdicts.get, ids_of(cluster, offers) if verdicts else ())):
        found = Verdict(later.status or found.status, later.title or found.title, found.pins | later.pins)
    return found


def with_status(product: Product, verdict: Verdict) -> Product:
    if verdict.status == "approve":
        return replace(product, ready=True, doubts=(), readiness=APPROVED)
    if verdict.status == "discard":
        return replace(product, ready=False, doubts=(DISCARDED,), readiness=0.0)
    return product
