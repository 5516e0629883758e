"""The last step of learning: put the model together."""

from collections.abc import Sequence
from itertools import chain

from msgspec.structs import replace

from prodsynth.learning.attributes.correspondences import Found
from prodsynth.learning.attributes.lookup import lookup_of
from prodsynth.learning.corrections import corrections_of, labels_in
from prodsynth.learning.examples import Group
from prodsynth.learning.fitting import stamp_of
from prodsynth.learning.groundwork import Groundwork
from prodsynth.learning.held_out import refs_of
from prodsynth.learning.history import OFFERS_PER_BATCH
from prodsynth.learning.identity.similarity.labels import draw_labelled
from prodsynth.learning.identity.similarity.matching import learn_matching
from prodsynth.learning.readiness.fusion import learn_fusion
from prodsynth.learning.values.value_model import learn_values
from prodsynth.learning.verdicts import Judged, moves_of, verdicts_of, vouched_for
from prodsynth.records import CatalogProduct, Offer
from prodsynth.settings import Settings
from prodsynth.synthesis.corrections import Corrections
from prodsynth.synthesis.identity.similarity.profiles import Read
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.reconcile import Reconciler
from prodsynth.work.spread import Spread, batches, in_turn


def assemble(
    groundwork: Groundwork,
    catalog: Sequence[CatalogProduct],
    groups: Sequence[Group],
    found: Found,
    settings: Settings,
    offers: Sequence[Offer],
    spread: Spread = in_turn,
) -> Model:
    """`offers` are the sample."""
    matches: dict[str, dict[str, str]] = {}
    for match in groundwork.matches:
        matches.setdefault(match.merchant, {})[match.offer_id] = match.product_id
    model = Model(
        categories=groundwork.categories,
        correspondences=lookup_of(found.correspondences, catalog, groups, share=settings.matcher == "default"),
        keys=groundwork.keys,
        values=learn_values(catalog, groups, found.correspondences, labels_in(groundwork.overrides), spread),
        matches=matches,
        product_categories=dict(sorted((product.id, product.category) for product in catalog)),
        settings=settings,
    )
    unlearned = refs_of(groundwork.held_out) | {offer.ref for offer in groundwork.corrected}
    offers = [offer for offer in offers if offer.ref not in unlearned]
    judged = Judged(groundwork.overrides, groundwork.footprints, offers)
    labelled = draw_labelled(
        groundwork.history, len(groundwork.derived), offers, model.keys, judged.same(model.product_categories)
    )
    reconciler = Reconciler(model)

    def read(some: Sequence[Offer]) -> list[Read]:
        return [reconciler.read(offer, afresh=True) for offer in some]

    reads = list(chain.from_iterable(spread(read, batches(labelled.offers, OFFERS_PER_BATCH))))
    matching, notes = learn_matching(catalog, offers, labelled, reads, model.keys, spread)
    model = replace(model, matching=matching)
    fusion, more = learn_fusion(
        vouched_for(catalog, groundwork.overrides), offers, labelled, reads, judged, model, spread
    )
    fusion = replace(fusion, verdicts=verdicts_of(groundwork.overrides))
    model = replace(model, fusion=replace(fusion, stamp=stamp_of(fusion)), notes=(*found.notes, *notes, *more))
    if not (groundwork.overrides or groundwork.footprints):
        return model
    moves = moves_of(groundwork.overrides, groundwork.footprints, model.product_categories)
    reconciler = Reconciler(replace(model, corrections=Corrections(moves=moves)))
    corrections = corrections_of(groundwork.overrides, groundwork.corrected, reconciler)
    return replace(model, corrections=replace(corrections, moves=moves))
