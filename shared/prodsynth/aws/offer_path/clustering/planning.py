"""Work out which rows change when the components around some offers are clustered again. Nothing is written."""

from collections import defaultdict
from collections.abc import Collection

from prodsynth.aws.offer_path.clustering.aliases import rows_after
from prodsynth.aws.offer_path.clustering.journal import Changes
from prodsynth.aws.offer_path.clustering.readings import Readings
from prodsynth.aws.offer_path.clustering.stored_graph import StoredGraph
from prodsynth.aws.storage.models import Models
from prodsynth.records import Cluster, Member, OfferRef, Profile
from prodsynth.synthesis.cluster import split
from prodsynth.synthesis.components import components, members_of
from prodsynth.synthesis.identity.ids import NEW_PREFIX
from prodsynth.synthesis.identity.similarity.scorer import PairScorer


def plan(models: Models, readings: Readings, refs: set[OfferRef]) -> Changes:
    old = readings.members.get(refs)
    new = {ref: member for ref, offer in readings.reconciled.get(refs).items() if (member := offer.member)}
    # Read after the offers, so that it is no older than the model that they were reconciled with.
    version = models.current()
    scorer = models.scorer(version) if version else None
    graph = StoredGraph(readings, scorer)
    clusters, former_ids = _cluster_again(graph, graph.replace_members(old, new), scorer)
    stored = readings.clusters.get({*former_ids, *(cluster.product_id for cluster in clusters)})
    reused = {ref for ref in old.keys() & new.keys() if _sells_other_goods(old[ref], new[ref])}
    rows = rows_after(clusters, stored, reused, readings.clusters.get)
    changed = {product_id: row for product_id, row in rows.items() if row != stored.get(product_id)}
    cluster_of = {ref: cluster for cluster in clusters for ref, _ in cluster.offers}
    # The products table has no row for a catalog product, unless it was a new one before.
    catalog_ids = {
        product_id
        for product_id, row in (*rows.items(), *stored.items())
        if row.cluster and row.cluster.in_catalog and not product_id.startswith(NEW_PREFIX)
    }
    placed = {ref: _as_placed(member) for ref, member in new.items()}
    return Changes(
        offers=tuple(refs),
        members=tuple((ref, placed.get(ref)) for ref in refs if placed.get(ref) != old.get(ref)),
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
    graph.links({other for own in graph.links(seeds).values() for other in own})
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


def _as_placed(member: Member) -> Member:
    """Enough to find it again and to tell whether it sells other goods. Its key's row has the rest."""
    return Member(member.ref, member.keys, profile=member.profile and Profile("", member.profile.title))


def _sells_other_goods(then: Member, now: Member) -> bool:
    """A merchant may give an offer's id to another product."""
    same_title = bool(then.profile and now.profile and then.profile.title == now.profile.title)
    moved_by_verdict = not (then.profile and now.profile)
    return set(then.keys).isdisjoint(now.keys) and not same_title and not moved_by_verdict
