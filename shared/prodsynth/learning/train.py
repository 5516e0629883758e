"""The last steps of learning: decide the correspondences, then put the model together."""

from collections.abc import Sequence
from itertools import chain

from msgspec.structs import replace

from prodsynth.errors import ProdsynthError
from prodsynth.learning.attributes.evidence import Evidence
from prodsynth.learning.attributes.lookup import lookup_of
from prodsynth.learning.attributes.matcher import match_by_agreement
from prodsynth.learning.corrections import corrections_of, labels_in, with_labels
from prodsynth.learning.examples import Group
from prodsynth.learning.groundwork import Groundwork
from prodsynth.learning.held_out import refs_of
from prodsynth.learning.history import OFFERS_PER_BATCH
from prodsynth.learning.identity.similarity.labels import draw_labelled
from prodsynth.learning.identity.similarity.matching import learn_matching
from prodsynth.learning.values.rules import learn_values
from prodsynth.records import CatalogProduct, Correspondence, Offer, Override
from prodsynth.settings import Settings
from prodsynth.synthesis.identity.similarity.profiles import Read
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.reconcile import Reconciler
from prodsynth.work.spread import Spread, batches, in_turn

MATCHERS = ("default", "paper")


def require_matcher(name: str) -> None:
    if name not in MATCHERS:
        raise ProdsynthError(f"unknown matcher {name!r}; choose from {', '.join(MATCHERS)}")


def find_correspondences(
    evidence: Sequence[Evidence],
    catalog: Sequence[CatalogProduct],
    settings: Settings,
    overrides: Sequence[Override] = (),
    spread: Spread = in_turn,
) -> list[Correspondence]:
    """The accepted correspondences, and the plausible ones among the rejected."""
    in_order = sorted(evidence, key=lambda group: (group.merchant, group.category))
    labels = labels_in(overrides)
    if settings.matcher == "default":
        return with_labels(match_by_agreement(in_order, catalog, labels, spread), labels)
    from prodsynth.learning.attributes.paper import match_by_distributions  # scikit-learn is slow to import

    return with_labels(match_by_distributions(in_order, catalog), labels)


def assemble(
    groundwork: Groundwork,
    catalog: Sequence[CatalogProduct],
    groups: Sequence[Group],
    correspondences: Sequence[Correspondence],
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
        correspondences=lookup_of(correspondences, catalog, groups, share=settings.matcher == "default"),
        keys=groundwork.keys,
        values=learn_values(catalog, groups, correspondences, labels_in(groundwork.overrides), spread),
        matches=matches,
        product_categories=dict(sorted((product.id, product.category) for product in catalog)),
        settings=settings,
    )
    unlearned = refs_of(groundwork.held_out) | {offer.ref for offer in groundwork.corrected}
    offers = [offer for offer in offers if offer.ref not in unlearned]
    labelled = draw_labelled(groundwork.history, len(groundwork.derived), offers, model.keys)
    reconciler = Reconciler(model)

    def read(some: Sequence[Offer]) -> list[Read]:
        return [reconciler.read(offer, afresh=True) for offer in some]

    reads = list(chain.from_iterable(spread(read, batches(labelled.offers, OFFERS_PER_BATCH))))
    matching, notes = learn_matching(catalog, offers, labelled, reads, model.keys, spread)
    model = replace(model, matching=matching, notes=tuple(notes))
    if groundwork.overrides:
        model = replace(
            model, corrections=corrections_of(groundwork.overrides, groundwork.corrected, Reconciler(model))
        )
    return model
