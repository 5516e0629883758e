"""The direct runner's last stages: reconcile, cluster and fuse."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from sys import intern
from typing import TypeVar

from msgspec import msgpack
from msgspec.structs import replace

from prodsynth.local.cores import on_all_cores
from prodsynth.local.spool import Spool, in_memory, pack
from prodsynth.local.workspace.ledger import Ledger
from prodsynth.local.workspace.memo import Memo, digest
from prodsynth.records import Cluster, Member, Offer, Outcome, Product, ReconciledOffer, RunResult
from prodsynth.synthesis.components import cluster_all
from prodsynth.synthesis.fuse import Fuser
from prodsynth.synthesis.identity.keys import identifiers_in
from prodsynth.synthesis.identity.similarity.scorer import PairScorer
from prodsynth.synthesis.lineage import inherit_ids
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.outcomes import in_cluster, links_of, outcome_of
from prodsynth.synthesis.readiness.same_title import among_namesakes, title_key, title_rank
from prodsynth.synthesis.reconcile import Reconciler
from prodsynth.work.progress import Progress, silent
from prodsynth.work.spread import batches

T = TypeVar("T")
R = TypeVar("R")

OFFERS_PER_PIECE = 500
PRODUCTS_PER_PIECE = 250


def synthesize(
    model: Model, offers: Sequence[Offer], progress: Progress = silent
) -> tuple[Sequence[Product], list[Outcome], Sequence[ReconciledOffer]]:
    """The new products by id; then each offer's outcome and reconciled form, by merchant and id."""
    result = in_memory(synthesize_all(model, offers, progress))
    return result.products, result.outcomes, result.reconciled


def synthesize_all(
    model: Model,
    offers: Sequence[Offer],
    progress: Progress = silent,
    ledger: Ledger | None = None,
    memo: Memo | None = None,
) -> RunResult:
    """The result, without what learning and reading add to it. What `memo` recalls must be of this model."""
    memo = memo or Memo()
    reconciled, outcomes, members, digests = _reconcile(model, offers, progress, memo)
    progress("Clustering offers", 0, None)
    clusters = cluster_all(members, PairScorer(model.matching.scorer) if model.matching else None, on_all_cores)
    progress("Clustering offers", 1, 1)
    del members
    places = {(outcome.merchant, outcome.id): place for place, outcome in enumerate(outcomes)}
    if ledger and ledger.footprints:
        clusters = inherit_ids(clusters, lambda ref: reconciled[places[ref]], ledger.footprints, ledger.moved)
    for cluster in clusters:
        for ref, _ in cluster.offers:
            outcomes[places[ref]] = in_cluster(outcomes[places[ref]], cluster)
    new = sorted((cluster for cluster in clusters if not cluster.in_catalog), key=lambda cluster: cluster.product_id)

    fuse = Fuser(model.fusion, model.settings)

    def fuse_one(cluster: Cluster) -> Product:
        return fuse(cluster, [reconciled[places[ref]] for ref, _ in cluster.offers])

    def digest_of(cluster: Cluster) -> bytes:
        return digest(cluster, model.settings, [digests[places[ref]] for ref, _ in cluster.offers])

    products = _fuse(new, fuse_one, digest_of, progress, memo)
    order = [places[ref] for ref in sorted(places)]
    reconciled.arrange(order)
    return RunResult(
        products=products,
        outcomes=[outcomes[place] for place in order],
        correspondences=[],
        reconciled=reconciled,
        warnings=[],
        offers=offers,
        schemas=model.correspondences.schemas,
        notes=list(model.notes),
        links=links_of(clusters),
        identifiers=identifiers_in(model.keys),
    )


def _fuse(
    clusters: Sequence[Cluster],
    fuse: Callable[[Cluster], Product],
    digest_of: Callable[[Cluster], bytes],
    progress: Progress,
    memo: Memo,
) -> Spool[Product]:
    def fuse_some(some: Sequence[Cluster]) -> list[tuple[bytes, bytes, str | None, int]]:
        fused = _recalled_or_made(some, digest_of, fuse, Product, memo)
        return [(key, packed, title_key(one) if one.ready else None, title_rank(one)) for key, packed, one in fused]

    products = Spool(Product)
    namesakes: dict[str, dict[int, int]] = defaultdict(dict)  # by title: places in the spool, and ranks
    for fused in on_all_cores(fuse_some, batches(clusters, PRODUCTS_PER_PIECE)):
        memo.keep((key, packed) for key, packed, _, _ in fused)
        for _, packed, title, rank in fused:
            if title is not None:
                namesakes[title][len(products)] = rank
            products.append(packed)
        progress("Fusing products", len(products), len(clusters))
    order = list(range(len(products)))
    for own in (own for own in namesakes.values() if len(own) > 1):
        ranks = {clusters[place].product_id: rank for place, rank in own.items()}
        for place in own:
            order[place] = len(products)
            products.append(pack(among_namesakes(products[place], ranks)))
    products.arrange(order)
    return products


def _reconcile(
    model: Model, offers: Sequence[Offer], progress: Progress, memo: Memo
) -> tuple[Spool[ReconciledOffer], list[Outcome], Spool[Member], list[bytes]]:
    """The last list has each offer's digest."""
    reconcile = Reconciler(model)

    def reconcile_from(start: int) -> list[tuple[bytes, bytes, Outcome, bytes | None]]:
        some = _recalled_or_made(offers[start : start + OFFERS_PER_PIECE], digest, reconcile, ReconciledOffer, memo)
        return [(key, packed, _outcome(one), pack(one.member) if one.keys else None) for key, packed, one in some]

    reconciled, outcomes, members, digests = Spool(ReconciledOffer), [], Spool(Member), []
    for piece in on_all_cores(reconcile_from, range(0, len(offers), OFFERS_PER_PIECE)):
        memo.keep((key, packed) for key, packed, _, _ in piece)
        for key, packed, outcome, member in piece:
            digests.append(key)
            reconciled.append(packed)
            outcomes.append(outcome)
            if member:
                members.append(member)
        progress("Reconciling offers", len(reconciled), len(offers))
    return reconciled, outcomes, members, digests


def _outcome(offer: ReconciledOffer) -> Outcome:
    """Interned, so that the outcomes of a piece share their repeated texts."""
    category = offer.category and intern(offer.category)
    return outcome_of(replace(offer, merchant=intern(offer.merchant), category=category), None)


def _recalled_or_made(
    inputs: Sequence[T], digest_of: Callable[[T], bytes], make: Callable[[T], R], kind: type[R], memo: Memo
) -> Iterator[tuple[bytes, bytes, R]]:
    """Each input's digest, with its result packed and as it is."""
    unpack = msgpack.Decoder(kind).decode
    with memo.recalling() as recall:
        for one in inputs:
            if packed := recall(key := digest_of(one)):
                yield key, packed, unpack(packed)
            else:
                yield key, pack(result := make(one)), result
