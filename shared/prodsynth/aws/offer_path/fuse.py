"""Clusters become rows of the products table."""

from collections.abc import Collection, Mapping, Sequence

from msgspec.structs import replace

from prodsynth.aws.offer_path.namesakes import settle_titles
from prodsynth.aws.storage.products import ProductEntry
from prodsynth.aws.storage.queues import NAMES_PER_MESSAGE
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.rows import ClusterRow
from prodsynth.records import Listing, OfferRef, ReconciledOffer
from prodsynth.settings import Settings
from prodsynth.synthesis.fuse import Fuser
from prodsynth.work.spread import batches

LAST_OFFERS_KEPT = 500


def fuse_products(resources: Resources, product_ids: Collection[str]) -> dict[str, int]:
    """A message's worth at a time, which bounds the offers in memory."""
    return {"ProductsWritten": sum(_fuse(resources, ids) for ids in batches(sorted(product_ids), NAMES_PER_MESSAGE))}


def _fuse(resources: Resources, product_ids: Sequence[str]) -> int:
    settings = Settings(
        min_confidence=float(resources.names["MIN_CONFIDENCE"]), min_readiness=float(resources.names["MIN_READINESS"])
    )
    rows = resources.clusters.get(product_ids)
    offers = resources.reconciled.get(ref for row in rows.values() if row.cluster for ref, _ in row.cluster.offers)
    # Read after the offers, so that it is no older than the model that they were reconciled with.
    fuse = Fuser(resources.models.fusion(resources.models.current()), settings)
    entries = [entry for product_id, row in rows.items() if (entry := _entry(product_id, row, offers, fuse))]
    products = settle_titles(resources, {entry.id: entry.product for entry in entries})
    retired = resources.products.get(entry.id for entry in entries if not entry.product)
    return resources.products.put_changed(
        [replace(one, product=products[one.id], last_offers=_last_offers(retired.get(one.id))) for one in entries]
    )


def _last_offers(entry: ProductEntry | None) -> tuple[Listing, ...]:
    offers = () if entry is None else entry.product.offers if entry.product else entry.last_offers
    return tuple(Listing(one.merchant, one.id, one.title, one.key) for one in offers[:LAST_OFFERS_KEPT])


def _entry(
    product_id: str, row: ClusterRow, offers: Mapping[OfferRef, ReconciledOffer], fuse: Fuser
) -> ProductEntry | None:
    if row.moved_to:
        return ProductEntry(product_id, "in_catalog" if row.moved_to_catalog else "merged", moved_to=row.moved_to)
    if row.cluster and row.cluster.in_catalog:  # adopted under its own id
        return ProductEntry(product_id, "in_catalog", moved_to=product_id)
    if row.cluster is None:
        return ProductEntry(product_id, "withdrawn")
    members = [offers[ref] for ref, _ in row.cluster.offers]
    if not all(offer.keys for offer in members):
        # An offer has left since the cluster was made. Clustering will ask for this product again.
        return None
    return ProductEntry(product_id, "active", fuse(row.cluster, members))
