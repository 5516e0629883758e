"""Learn all that fusing needs: confidence, titles and readiness."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from typing import Any

from msgspec.structs import replace

from prodsynth.learning.history import OFFERS_PER_BATCH, in_hash_order
from prodsynth.learning.identity.similarity.labels import Labelled
from prodsynth.learning.readiness.fused import Fused
from prodsynth.learning.readiness.goods import learn_goods
from prodsynth.learning.readiness.rehearsal import rehearse
from prodsynth.learning.readiness.soundness import learn_expected, learn_soundness
from prodsynth.learning.readiness.titles import learn_titles
from prodsynth.learning.schema import products_by_category
from prodsynth.learning.values.confidence import Sold, learn_confidence
from prodsynth.learning.values.dependencies import learn_dependencies
from prodsynth.learning.verdicts import Judged
from prodsynth.records import CatalogProduct, Cluster, Offer, ReconciledOffer
from prodsynth.settings import MIN_CONFIDENCE
from prodsynth.synthesis.fuse import Fuser, FusionModel
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX
from prodsynth.synthesis.identity.similarity.profiles import Read
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.readiness.doubts import ReadinessModel
from prodsynth.synthesis.reconcile import Reconciler
from prodsynth.work.spread import Spread, batches

MAX_UNMATCHED = 4_000
DISCARDED_WEIGHT = 3  # against an offer that is merely unmatched


def learn_fusion(
    catalog: Sequence[CatalogProduct],
    offers: Sequence[Offer],
    labelled: Labelled,
    reads: Sequence[Read],
    judged: Judged,
    model: Model,
    spread: Spread,
) -> tuple[FusionModel, list[str]]:
    """`offers` are the sample, and `reads` those of the labelled ones. The list says what could not be trained."""
    sold = _sold(catalog, labelled, reads)
    matched = [(product.id, offer) for product, own in sold for offer in own]
    approved, discarded = judged.with_status("approve"), judged.with_status("discard")
    matched += [(approved[read.sent.ref], read.listed) for read in reads if read.sent.ref in approved]
    others = (one for one in offers if not labelled.labels.get(one.ref, "").startswith(CATALOG_PREFIX))
    drawn = in_hash_order(one for one in others if one.ref not in approved)
    drawn = [one for one in drawn if one.ref in discarded] * DISCARDED_WEIGHT + drawn
    unmatched = _read(drawn[:MAX_UNMATCHED], model, spread)
    rehearsed = list(rehearse(model, labelled, reads, spread))

    def values_and_titles() -> tuple[FusionModel, list[str]]:
        confidence, notes = learn_confidence(catalog, sold, model.values)
        dependencies = {name: learn_dependencies(own) for name, own in products_by_category(catalog).items()}
        of_values = FusionModel(confidence, dependencies=dependencies)
        fuser = Fuser(of_values, replace(model.settings, min_confidence=MIN_CONFIDENCE))
        history = [Fused(one, own, fuser.values_of(_cluster_of(own), own)[0].attributes) for one, own in sold]
        titles, of_titles = learn_titles(catalog, history)
        expected = learn_expected(catalog, history, model.keys)
        soundness, of_soundness = learn_soundness(rehearsed, fuser, expected)
        readiness = ReadinessModel(soundness=soundness, expected=expected)
        return replace(of_values, titles=titles, readiness=readiness), [*notes, *of_titles, *of_soundness]

    steps: list[Callable[[], Any]] = [values_and_titles, partial(learn_goods, catalog, matched, unmatched, model.keys)]
    (fusion, notes), (goods, of_goods) = spread(lambda step: step(), steps)
    return replace(fusion, readiness=replace(fusion.readiness, goods=goods)), [*notes, *of_goods]


def _sold(catalog: Sequence[CatalogProduct], labelled: Labelled, reads: Sequence[Read]) -> list[Sold]:
    """Each catalog product that has labelled offers, with those."""
    products = {CATALOG_PREFIX + product.id: product for product in catalog}
    offers: dict[str, list[ReconciledOffer]] = {}
    for read in reads:
        if (label := labelled.labels[read.sent.ref]) in products and read.listed.category == products[label].category:
            offers.setdefault(label, []).append(read.listed)
    return [(products[label], own) for label, own in offers.items()]


def _read(offers: Sequence[Offer], model: Model, spread: Spread) -> list[ReconciledOffer]:
    reconciler = Reconciler(replace(model, matching=None))

    def read(some: Sequence[Offer]) -> list[ReconciledOffer]:
        return [replace(one.listed, keys=one.identity.keys) for one in map(reconciler.read, some)]

    return list(chain(*spread(read, batches(offers, OFFERS_PER_BATCH))))


def _cluster_of(offers: Sequence[ReconciledOffer]) -> Cluster:
    return Cluster("", False, tuple((offer.ref, "") for offer in offers))
