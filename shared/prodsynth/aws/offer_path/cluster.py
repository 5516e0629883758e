"""The components that changed offers touch are clustered again from their members.

One worker runs at a time, since a component spans keys that are not known in advance. It sees keys and profiles
only; the stages before and after it run in parallel.
"""

from collections import defaultdict
from collections.abc import Collection

from prodsynth.aws.offer_path.aliases import rows_after
from prodsynth.aws.offer_path.stored_graph import StoredGraph
from prodsynth.aws.storage.queues import ProductsMessage, product_lane
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.rows import BlockingRow, BlockRow, ClusterRow, KeyRow
from prodsynth.records import Cluster, Member, OfferRef, Record
from prodsynth.synthesis.cluster import split
from prodsynth.synthesis.components import components, members_of
from prodsynth.synthesis.identity.ids import NEW_PREFIX
from prodsynth.synthesis.identity.similarity.scorer import PairScorer

JOURNAL = "journal/cluster"


class Changes(Record, frozen=True):
    """Written to S3 before it is applied, so that the next worker completes what a crash left half done."""

    members: tuple[tuple[OfferRef, Member | None], ...]
    keys: dict[str, KeyRow | None]
    clusters: dict[str, ClusterRow]
    to_fuse: tuple[str, ...]
    blocks: dict[str, BlockRow | None] = {}
    blocking_keys: dict[str, BlockingRow | None] = {}


def cluster_offers(resources: Resources, refs: set[OfferRef]) -> dict[str, int]:
    if unfinished := resources.work.find(JOURNAL, Changes):
        _apply(resources, unfinished)
    changes = _plan(resources, refs)
    resources.work.write(JOURNAL, changes)
    _apply(resources, changes)
    return {"ClustersChanged": len(changes.clusters)}


def _plan(resources: Resources, refs: set[OfferRef]) -> Changes:
    old = resources.members.get(refs)
    new = {ref: member for ref, offer in resources.reconciled.get(refs).items() if (member := offer.member)}
    # Read after the offers, so that it is no older than the model that they were reconciled with.
    version = resources.models.current()
    scorer = resources.models.scorer(version) if version else None
    graph = StoredGraph(resources, scorer)
    clusters, former_ids = _cluster_again(graph, graph.replace_members(old, new), scorer)
    stored = resources.clusters.get({*former_ids, *(cluster.product_id for cluster in clusters)})
    reused = {ref for ref in old.keys() & new.keys() if _sells_other_goods(old[ref], new[ref])}
    rows = rows_after(clusters, stored, reused, resources.clusters.get)
    changed = {product_id: row for product_id, row in rows.items() if row != stored.get(product_id)}
    cluster_of = {ref: cluster for cluster in clusters for ref, _ in cluster.offers}
    # The products table has no row for a catalog product, unless it was a new one before.
    catalog_ids = {
        product_id
        for product_id, row in (*rows.items(), *stored.items())
        if row.cluster and row.cluster.in_catalog and not product_id.startswith(NEW_PREFIX)
    }
    return Changes(
        members=tuple((ref, new.get(ref)) for ref in refs if new.get(ref) != old.get(ref)),
        keys=graph.keys.changes(),
        blocks=graph.blocks.changes(),
        blocking_keys=graph.blocking.changes(),
        clusters=changed,
        to_fuse=tuple({*changed, *(cluster_of[ref].product_id for ref in new)} - catalog_ids),
    )


def _cluster_again(
    graph: StoredGraph, seeds: Collection[str], scorer: PairScorer | None
) -> tuple[list[Cluster], set[str]]:
    """The clusters around the seeds, and the ids that their offers had before."""
    # Batched reads, where the search would make some for each seed.
    graph.groups({key for member in members_of(seeds, graph) for key in member.keys})
    graph.links(seeds)
    clusters: list[Cluster] = []
    blocks = set(seeds)
    for block in seeds:
        graph.place(block, (), ())
    for component in components(seeds, graph):
        block_of = {member.ref: member.block for member in component.members}
        products: defaultdict[str, set[str]] = defaultdict(set)
        for cluster in split(component.members, component.links, scorer):
            clusters.append(cluster)
            for ref, _ in cluster.offers:
                products[block_of[ref]].add(cluster.product_id)
        for block in component.blocks:
            graph.place(block, component.blocks, products[block])
        blocks.update(component.blocks)
    return clusters, {product_id for block in blocks for product_id in graph.keys.stored[block].products}


def _sells_other_goods(then: Member, now: Member) -> bool:
    """A merchant may give an offer's id to another product."""
    same_title = bool(then.profile and now.profile and then.profile.title == now.profile.title)
    moved_by_verdict = not (then.profile and now.profile)
    return set(then.keys).isdisjoint(now.keys) and not same_title and not moved_by_verdict


def _apply(resources: Resources, changes: Changes) -> None:
    resources.members.put(dict(changes.members))
    resources.keys.put(changes.keys)
    resources.blocks.put(changes.blocks)
    resources.blocking_keys.put(changes.blocking_keys)
    resources.clusters.put(changes.clusters)
    resources.queue("FUSE").send_all(changes.to_fuse, product_lane, ProductsMessage)
    resources.work.delete(JOURNAL)
