"""The last steps of learning: decide the correspondences, then put the model together."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from prodsynth.errors import ProdsynthError
from prodsynth.learning.corrections import corrections_of, labels_in, with_labels
from prodsynth.learning.evidence import Evidence
from prodsynth.learning.examples import Group
from prodsynth.learning.groundwork import Groundwork
from prodsynth.learning.lookup import lookup_of
from prodsynth.learning.matcher import match_by_agreement
from prodsynth.learning.paper import match_by_distributions
from prodsynth.learning.values import learn_values
from prodsynth.model import Model
from prodsynth.records import CatalogProduct, Correspondence, Override
from prodsynth.settings import Settings
from prodsynth.synthesis.reconcile import Reconciler

Matcher = Callable[[Sequence[Evidence], Sequence[CatalogProduct]], list[Correspondence]]

MATCHERS: dict[str, Matcher] = {"default": match_by_agreement, "paper": match_by_distributions}


def matcher_named(name: str) -> Matcher:
    if name not in MATCHERS:
        raise ProdsynthError(f"unknown matcher {name!r}; choose from {', '.join(MATCHERS)}")
    return MATCHERS[name]


def find_correspondences(
    evidence: Sequence[Evidence],
    catalog: Sequence[CatalogProduct],
    settings: Settings,
    overrides: Sequence[Override] = (),
) -> list[Correspondence]:
    """The accepted correspondences, and the plausible ones among the rejected."""
    in_order = sorted(evidence, key=lambda group: (group.merchant, group.category))
    labels = labels_in(overrides)
    if settings.matcher == "default":
        return with_labels(match_by_agreement(in_order, catalog, labels), labels)
    return with_labels(matcher_named(settings.matcher)(in_order, catalog), labels)


def assemble(
    groundwork: Groundwork,
    catalog: Sequence[CatalogProduct],
    groups: Sequence[Group],
    correspondences: Sequence[Correspondence],
    settings: Settings,
) -> Model:
    matches: dict[str, dict[str, str]] = {}
    for match in groundwork.matches:
        matches.setdefault(match.merchant, {})[match.offer_id] = match.product_id
    model = Model(
        categories=groundwork.categories,
        correspondences=lookup_of(correspondences, catalog, groups, share=settings.matcher == "default"),
        keys=groundwork.keys,
        values=learn_values(catalog, groups, correspondences, labels_in(groundwork.overrides)),
        matches=matches,
        product_categories=dict(sorted((product.id, product.category) for product in catalog)),
        settings=settings,
    )
    if not groundwork.overrides:
        return model
    return replace(model, corrections=corrections_of(groundwork.overrides, groundwork.corrected, Reconciler(model)))
