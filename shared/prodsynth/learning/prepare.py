"""The first step of learning: check the matches, hold some out, then learn categories and keys."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Sequence
from functools import partial
from typing import Any

from prodsynth.errors import InputError
from prodsynth.learning import held_out
from prodsynth.learning.attributes.correspondences import require_matcher
from prodsynth.learning.categories.classifier import learn_categories
from prodsynth.learning.corrections import check_overrides, offers_named
from prodsynth.learning.groundwork import Groundwork
from prodsynth.learning.identity.key_attributes import override_warnings
from prodsynth.learning.identity.keys import fit_code_reader, learn_keys
from prodsynth.learning.verdicts import Judged, vouched_for
from prodsynth.records import CatalogProduct, Footprints, Match, Offer, OfferRef, Override
from prodsynth.settings import Settings
from prodsynth.work.spread import Spread, in_turn

FEW_CATEGORIES = 10

NO_HISTORY = (
    "no history to learn from: no usable match was given, and no offer shares an identifier with the catalog, "
    "so expect few attributes"
)


def prepare(
    catalog: Sequence[CatalogProduct],
    matches: Sequence[Match],
    offers: Sequence[Offer],
    settings: Settings,
    overrides: Sequence[Override] = (),
    left_out: Collection[OfferRef] = (),
    spread: Spread = in_turn,
    footprints: Footprints | None = None,
) -> Groundwork:
    """`offers` and `left_out` are the two parts of a `Sample`."""
    if not catalog:
        raise InputError("the catalog has no products, so there is no schema to learn")
    require_matcher(settings.matcher)  # refuse an unknown name before the slow steps
    products = {product.id: product for product in catalog}
    offers_by_ref = {offer.ref: offer for offer in offers}
    valid, warnings = _check_matches(matches, products, {*offers_by_ref, *left_out})
    warnings += override_warnings(catalog, settings)
    usable, ignored = check_overrides(overrides, catalog, offers_by_ref, footprints := footprints or {})
    merged = list(Judged(usable, footprints, offers).matches({one.id: one.category for one in catalog}))
    settled = held_out.refs_of(merged)
    valid = [*(match for match in valid if (match.merchant, match.offer_id) not in settled), *merged]
    valid.sort(key=lambda match: (match.merchant, match.offer_id))
    corrected = [offers_by_ref[ref] for ref in sorted({ref for one in usable for ref in offers_named(one)})]
    # An override that moves an offer says that its match, given or derived, is wrong.
    moved = {ref for one in usable for ref in offers_named(one)[:1]}
    valid = [match for match in valid if (match.merchant, match.offer_id) not in moved]
    offers = [offer for offer in offers if offer.ref not in moved]
    derives = not (valid and settings.matcher == "paper")  # the paper learns from the given matches alone

    def paired(some: Sequence[Match]) -> list[tuple[Offer, CatalogProduct]]:
        sampled = ((offers_by_ref.get((match.merchant, match.offer_id)), match) for match in some)
        return [(offer, products[match.product_id]) for offer, match in sampled if offer]

    # Derived matches help to decide whether history can be spared. The given ones that may be held out wait till then.
    waiting = held_out.refs_of(filter(held_out.in_slice, valid)) if len(products) >= held_out.MIN_PRODUCTS else set()
    offered = [offer for offer in offers if offer.ref not in waiting]
    given = [(offer, product) for offer, product in paired(valid) if offer.ref not in waiting]
    keys, found = learn_keys(catalog, given, offered, settings, spread)
    vouched = {product.id for product in vouched_for(catalog, usable)}
    found = [match for match in found if match.product_id in vouched]
    held = held_out.hold_out(valid + found if derives else valid)
    hidden = held_out.refs_of(held)
    offers = [offer for offer in offers if offer.ref not in hidden]
    given = paired([match for match in valid if (match.merchant, match.offer_id) not in hidden])
    found = [match for match in found if (match.merchant, match.offer_id) not in hidden]
    derived = found if derives else []
    if offers and not valid and not derived:
        warnings.append(NO_HISTORY)

    steps: list[Callable[[], Any]] = [
        partial(fit_code_reader, keys, catalog, given, paired(found), offers, spread),
        partial(learn_categories, catalog, given + paired(derived), offers, spread),
    ]
    # Many categories keep all cores busy by themselves.
    side_by_side = spread if len(keys.attributes) <= FEW_CATEGORIES else in_turn
    keys, categories = side_by_side(lambda step: step(), steps)
    return Groundwork(categories, keys, valid, warnings + ignored, derived, held, usable, corrected, footprints)


def _check_matches(
    matches: Sequence[Match], products: Container[str], offers: Container[OfferRef]
) -> tuple[list[Match], list[str]]:
    ignored: Counter[str] = Counter()
    named: dict[OfferRef, set[str]] = defaultdict(set)
    for match in matches:
        if match.product_id not in products:
            ignored["a product that is not in the catalog"] += 1
        elif (match.merchant, match.offer_id) not in offers:
            ignored["an offer that is not in the feeds"] += 1
        else:
            named[match.merchant, match.offer_id].add(match.product_id)
    valid = []
    for (merchant, offer_id), product_ids in sorted(named.items()):
        if len(product_ids) == 1:
            valid.append(Match(merchant, offer_id, product_ids.pop()))
        else:
            ignored["an offer that is matched to several products"] += len(product_ids)
    warnings = [
        f"ignored {count:,} {'match that names' if count == 1 else 'matches that name'} {fault}"
        for fault, count in sorted(ignored.items())
    ]
    return valid, warnings
