"""The last steps of learning: decide the correspondences, then put the model together."""

from collections.abc import Sequence

from msgspec.structs import replace

from prodsynth.errors import ProdsynthError
from prodsynth.learning.attributes.evidence import Evidence
from prodsynth.learning.attributes.lookup import lookup_of
from prodsynth.learning.attributes.matcher import match_by_agreement
from prodsynth.learning.corrections import corrections_of, labels_in, with_labels
from prodsynth.learning.examples import Group
from prodsynth.learning.groundwork import Groundwork
from prodsynth.learning.values.rules import learn_values
from prodsynth.records import CatalogProduct, Correspondence, Override
from prodsynth.settings import Settings
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.reconcile import Reconciler
from prodsynth.work.spread import Spread, in_turn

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
    spread: Spread = in_turn,
) -> Model:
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
    if not groundwork.overrides:
        return model
    return replace(model, corrections=corrections_of(groundwork.overrides, groundwork.corrected, Reconciler(model)))
