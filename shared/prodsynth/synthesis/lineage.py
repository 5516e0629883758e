"""Which product of today is a product of yesterday: the one with its offers, unless they now sell other goods."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from msgspec.structs import replace

from prodsynth.records import Cluster, Footprints, Listing, OfferRef, ReconciledOffer
from prodsynth.synthesis.identity.ids import new_product_id
from prodsynth.synthesis.identity.keys import TEXT_PREFIX
from prodsynth.text.terms import plain


def is_same_goods(then: Listing, now: ReconciledOffer) -> bool:
    return then.key in now.keys or plain(then.title) == plain(now.title)


def inherit_ids(
    clusters: Sequence[Cluster],
    offer_of: Callable[[OfferRef], ReconciledOffer],
    earlier: Footprints,
    moved: Mapping[str, str],
) -> list[Cluster]:
    """The clusters under their earlier ids. `moved` says which product a retired id was merged into."""
    heirs = _heirs(clusters, offer_of, earlier)
    inherited: dict[str, list[str]] = defaultdict(list)  # by today's natural id, the id to keep first
    for name in sorted(heirs, key=lambda name: (name in moved, -heirs[name][1], name != heirs[name][0], name)):
        inherited[heirs[name][0]].append(name)
    ids = {natural: own[0] for natural, own in inherited.items()}
    for cluster in clusters:
        name = cluster.product_id
        while not cluster.in_catalog and cluster.product_id not in ids and name in earlier:
            name = new_product_id(name)  # it has led to other goods
        ids.setdefault(cluster.product_id, name)
    merged: dict[str, list[str]] = defaultdict(list)
    for name in sorted(moved.keys() - heirs.keys()):
        merged[moved[name]].append(name)

    def renamed(cluster: Cluster) -> Cluster:
        own = inherited.get(cluster.product_id, [])
        links = tuple(
            replace(link, product_id=ids.get(link.product_id or "", link.product_id)) for link in cluster.links
        )
        former = (*(name for one in own for name in merged[one]), *reversed(own[1:]))
        return replace(cluster, product_id=ids[cluster.product_id], links=links, former_ids=former)

    return list(map(renamed, clusters))


def _heirs(
    clusters: Iterable[Cluster], offer_of: Callable[[OfferRef], ReconciledOffer], earlier: Footprints
) -> dict[str, tuple[str, int]]:
    """For each earlier id, the new product that has most of its offers, or else of its keys; with that count."""
    by_ref: dict[OfferRef, Cluster] = {}
    by_key: dict[str, Cluster] = {}
    for cluster in clusters:
        for ref, key in cluster.offers:
            by_ref[ref] = cluster
            if not key.startswith(TEXT_PREFIX):
                by_key[key] = cluster
    heirs = {}
    for name, listings in earlier.items():
        now = ((one, by_ref.get((one.merchant, one.id))) for one in listings)
        kept = [found for one, found in now if found and is_same_goods(one, offer_of((one.merchant, one.id)))]
        votes = Counter(found.product_id for found in kept if not found.in_catalog)
        if not kept:
            votes.update(
                {found.product_id: 0 for one in listings if (found := by_key.get(one.key)) and not found.in_catalog}
            )
        if votes:
            heir = max(votes, key=lambda one: (votes[one], one == name, one))
            heirs[name] = heir, votes[heir]
    return heirs
