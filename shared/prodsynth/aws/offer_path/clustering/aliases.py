"""On the stack a product's id follows its leading key, so an id that it had before becomes an alias."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Mapping, Sequence

from msgspec.structs import replace

from prodsynth.aws.storage.rows import ClusterRow
from prodsynth.records import Cluster, OfferRef
from prodsynth.synthesis.identity.ids import NEW_PREFIX

MAX_FORMER_IDS = 200


def rows_after(
    clusters: Sequence[Cluster],
    stored: Mapping[str, ClusterRow],
    reused: Container[OfferRef],
    read: Callable[[Collection[str]], Mapping[str, ClusterRow]],
) -> dict[str, ClusterRow]:
    """`stored` has the rows of the clusters' ids, and of those that their offers had. `reused` sell other goods now."""
    live = {cluster.product_id: cluster for cluster in clusters}
    cluster_of = {ref: one for one in clusters for ref, _ in one.offers if ref not in reused}
    rows: dict[str, ClusterRow] = {}
    former: dict[str, list[str]] = defaultdict(list)
    moved_on: dict[str, Cluster] = {}  # aliases of a catalog product that has lost its offers
    for name, row in sorted(stored.items(), key=lambda item: (item[0] in live, item[0])):
        own = [*row.former_ids, *(row.cluster.former_ids if row.cluster else ())]
        if name in live:
            former[name] += own
        elif heir := _heir(row, cluster_of):
            rows[name] = _alias_of(heir)
            former[heir.product_id] += [*own, name] if name.startswith(NEW_PREFIX) else own
            moved_on |= dict.fromkeys(own if row.cluster and row.cluster.in_catalog else (), heir)
        else:
            rows[name] = ClusterRow(former_ids=tuple(own))
    rows |= {
        name: _alias_of(moved_on[name]) for name, row in read(moved_on.keys() - live.keys()).items() if row.moved_to
    }
    for name, cluster in live.items():
        own_ids = tuple(one for one in dict.fromkeys(former[name]) if one not in live)[-MAX_FORMER_IDS:]
        rows[name] = ClusterRow(replace(cluster, former_ids=own_ids))
    return rows


def _heir(row: ClusterRow, cluster_of: Mapping[OfferRef, Cluster]) -> Cluster | None:
    heirs = [cluster_of[ref] for ref, _ in (row.cluster.offers if row.cluster else ()) if ref in cluster_of]
    shares = Counter(heir.product_id for heir in heirs)
    return max(heirs, key=lambda heir: (shares[heir.product_id], heir.product_id), default=None)


def _alias_of(heir: Cluster) -> ClusterRow:
    return ClusterRow(moved_to=heir.product_id, moved_to_catalog=heir.in_catalog)
