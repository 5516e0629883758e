"""Turn overrides into labels for the matcher, and into what the model applies."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Mapping, Sequence

from prodsynth.learning.schema import columns_by_category
from prodsynth.records import CatalogProduct, Correspondence, Footprints, Offer, OfferRef, Override, ReconciledOffer
from prodsynth.synthesis.corrections import OVERRIDE_PREFIX, Corrections, Placement
from prodsynth.text.terms import plain


def offers_named(override: Override) -> list[OfferRef]:
    refs = [(override.merchant, override.offer_id), (override.other_merchant, override.other_offer_id)]
    return refs[: {"apart": 1, "together": 2}.get(override.action, 0)]


def check_overrides(
    overrides: Sequence[Override],
    catalog: Sequence[CatalogProduct],
    offers: Collection[OfferRef],
    footprints: Footprints,
) -> tuple[list[Override], list[str]]:
    """Those that can be applied, and a warning for each other. Offers come and go, so none is an error."""
    if not overrides:
        return [], []
    schemas = columns_by_category(catalog)
    merchants = {merchant for merchant, _ in offers}
    products = {*footprints, *(product.id for product in catalog)}
    usable, warnings = [], []
    for override in overrides:
        if override.action == "merge" and override.other_product_id not in products:
            warnings.append(f"ignored an override (merge): no product is known as {override.other_product_id!r}")
        elif fault := _fault(override, schemas, merchants, offers):
            warnings.append(f"ignored an override ({override.action}): {fault}")
        else:
            usable.append(override)
    return usable, warnings


def _fault(
    override: Override, schemas: Mapping[str, Container[str]], merchants: Container[str], offers: Container[OfferRef]
) -> str | None:
    attribute = override.catalog_attribute
    if override.action == "pin" and not any(attribute in schema for schema in schemas.values()):
        return f"the catalog has no attribute {attribute!r}"
    if override.action == "recategorise" and override.category not in schemas:
        return f"the catalog has no category {override.category!r}"
    if override.action in ("accept", "reject"):
        if attribute not in schemas.get(override.category, ()):
            return f"the catalog has no attribute {attribute!r} in category {override.category!r}"
        if override.merchant not in merchants:
            return f"no offer is from the merchant {override.merchant!r}"
    return next((f"{ref[0]} has no offer {ref[1]!r}" for ref in offers_named(override) if ref not in offers), None)


def labels_in(overrides: Sequence[Override]) -> list[Correspondence]:
    verdicts = [(one, one.action == "accept") for one in overrides if one.action in ("accept", "reject")]
    return [
        Correspondence(one.merchant, one.category, one.merchant_attribute, one.catalog_attribute, float(yes), yes)
        for one, yes in verdicts
    ]


def with_labels(found: Sequence[Correspondence], labels: Sequence[Correspondence]) -> list[Correspondence]:
    """A label has the last word under every matcher, and stays in the list even when it rejects."""
    if not labels:
        return list(found)
    latest = {
        (one.merchant, one.category, plain(one.merchant_attribute), one.catalog_attribute): one
        for one in (*found, *labels)
    }
    return sorted(latest.values(), key=lambda one: (one.merchant, one.category))


def corrections_of(
    overrides: Sequence[Override], offers: Sequence[Offer], reconcile: Callable[[Offer], ReconciledOffer]
) -> Corrections:
    """`offers` are those that the overrides name."""
    pins: dict[str, dict[str, str]] = defaultdict(dict)
    for override in overrides:
        if override.action == "pin":
            pins[override.product_id][override.catalog_attribute] = override.value
    natural = {offer.ref: reconcile(offer) for offer in offers}
    apart = {offers_named(one)[0] for one in overrides if one.action == "apart"}
    moved = {offers_named(one)[0] for one in overrides if one.action == "together"}
    placements: dict[str, dict[str, Placement]] = defaultdict(dict)
    for group in _groups(overrides):
        leader = natural[min(group, key=lambda ref: (not natural[ref].category, ref in moved, ref))]
        keys, traits = leader.keys, leader.traits
        if not keys or group & apart:
            digest = hashlib.sha256(repr(min(group & apart or group)).encode()).hexdigest()[:16]
            keys, traits = (OVERRIDE_PREFIX + digest,), {}
        for merchant, offer_id in sorted(group):
            # Offers with one home are always one product. Only the leader's other keys may tie it to more.
            leads = (merchant, offer_id) == leader.ref and keys == leader.keys
            own = keys if leads else keys[:1]
            placements[merchant][offer_id] = Placement(leader.category, own, traits, leads)
    return Corrections(dict(pins), dict(placements))


def _groups(overrides: Sequence[Override]) -> list[frozenset[OfferRef]]:
    group_of: dict[OfferRef, frozenset[OfferRef]] = {}
    for refs in map(offers_named, overrides):
        joined = frozenset(refs).union(*(group_of.get(ref, ()) for ref in refs))
        group_of |= dict.fromkeys(joined, joined)
    return sorted(set(group_of.values()), key=min)
