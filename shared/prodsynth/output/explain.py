"""Why an offer or a product came out as it did, in lines of text."""

from collections.abc import Iterator

from prodsynth.errors import InputError
from prodsynth.output.explain_identity import links_of_offer, two_offers
from prodsynth.records import Claim, Outcome, Product, ReconciledOffer, RunResult
from prodsynth.synthesis.corrections import OVERRIDE_PREFIX
from prodsynth.text.terms import pairs_of, plain

MAX_LISTED = 20

_KINDS_OF_KEY = {
    "catalog": "a past match, or identifiers or words that fit this catalog product alone",
    "gtin": "a GTIN with a right check digit",
    "code": "a brand and its part number or model",
    "values": "the values that the settings name as identifying",
    "text": "no identifier, so the pair scorer places it",
    OVERRIDE_PREFIX.rstrip(":"): "an override",
}


def explain(result: RunResult, wanted: str, merchant: str | None = None) -> Iterator[str]:
    """`wanted` is a product's id or an offer's."""
    outcomes = [one for one in result.outcomes if one.id == wanted and merchant in (None, one.merchant)]
    matched = [one for one in result.outcomes if one.status == "matched" and one.product_id == wanted]
    product = next((product for product in result.products if product.id == wanted), None)
    if merchant is None and product:
        yield from _product(result, product)
    elif merchant is None and matched:
        yield f"{wanted} is a catalog product, so nothing was fused. Its offers:"
        yield from _capped([f"  {one.merchant} {one.id}" for one in matched])
        if outcomes:
            yield f"{wanted} is also an offer's id: give --merchant {outcomes[0].merchant} for that."
    else:
        for outcome in _rows_of(result, wanted, merchant, "--merchant"):
            yield from _offer(result, outcome)


def explain_pair(
    result: RunResult, wanted: str, merchant: str | None, other: str, other_merchant: str | None
) -> Iterator[str]:
    """Why two offers are one product, or two."""
    rows = _rows_of(result, wanted, merchant, "--merchant"), _rows_of(result, other, other_merchant, "--other-merchant")
    return two_offers(result, rows[0][0], rows[1][0])


def _rows_of(result: RunResult, offer_id: str, merchant: str | None, flag: str) -> list[Outcome]:
    outcomes = [one for one in result.outcomes if one.id == offer_id and merchant in (None, one.merchant)]
    if len(merchants := sorted({one.merchant or "" for one in outcomes})) > 1:
        raise InputError(f"several merchants have an offer {offer_id!r}: give {flag}, one of {', '.join(merchants)}")
    if not outcomes:
        raise InputError(f"there is no {f'offer of {merchant}' if merchant else 'product or offer'} {offer_id!r}")
    return outcomes


def _offer(result: RunResult, outcome: Outcome) -> Iterator[str]:
    ref = outcome.merchant, outcome.id
    ending = f"in product {outcome.product_id}" if outcome.product_id else outcome.reason
    yield f"Offer {outcome.id} of {outcome.merchant} is {outcome.status}: {ending}"
    offer = next((offer for offer in result.reconciled if offer.ref == ref), None)
    if offer is None or outcome.status == "rejected":
        return
    yield f"Title: {offer.title}"
    yield f"Category: {offer.category or 'none'}"
    if offer.page_problem:
        yield f"Its page added nothing: {offer.page_problem}"
    for override in result.overrides:
        if ref in ((override.merchant, override.offer_id), (override.other_merchant, override.other_offer_id)):
            yield f"An override keeps it {override.action}."
    yield "Keys, best first:" if offer.keys else "It has no key."
    yield from (f"  {key}  ({_KINDS_OF_KEY[key.partition(':')[0]]})" for key in offer.keys)
    yield from links_of_offer(result, offer)
    fused = next((product.attributes for product in result.products if product.id == outcome.product_id), {})
    yield "Values:" if offer.claims else "It gave no values."
    for claim in offer.claims:
        winner = fused.get(claim.attribute, claim.value)
        note = "" if winner == claim.value else f"; the product has {winner}"
        yield f"  {claim.attribute} = {claim.value}  ({_source(claim)}{note})"
    yield from _unused_pairs(result, offer)


def _unused_pairs(result: RunResult, offer: ReconciledOffer) -> Iterator[str]:
    used = {claim.source_name for claim in offer.claims}
    own = (one for one in result.correspondences if (one.merchant, one.category) == (offer.merchant, offer.category))
    best = {plain(one.merchant_attribute): one for one in sorted(own, key=lambda one: one.score)}
    sent = next((sent for sent in result.offers if sent.ref == offer.ref), None)
    lines = []
    for name, value in pairs_of(sent) if sent else ():
        if name not in used:
            if (found := best.get(plain(name))) is None:
                why = "no catalog attribute corresponds"
            elif found.accepted:
                why = f"it corresponds to {found.catalog_attribute}, but is unreadable, unreliable or outweighed"
            else:
                why = f"{found.catalog_attribute} was not accepted, at a score of {found.score:.2f}"
            lines.append(f"  {name}: {value[:60]}  ({why})")
    yield from ["Not used:", *lines] if lines else ()


def _product(result: RunResult, product: Product) -> Iterator[str]:
    refs = {(listing.merchant, listing.id) for listing in product.offers}
    offers = [offer for offer in result.reconciled if offer.ref in refs]
    pins = {attribute: value for offer in offers for attribute, value in offer.pins.items()}
    pins |= {name: product.attributes[name] for name, support in product.evidence.items() if support.is_pinned}
    yield f"Product {product.id} in {product.category}: {product.title}"
    yield f"It is {'ready' if product.ready else 'not ready'}; its readiness is {product.readiness:.2f}."
    yield from (f"  {doubt.detail}" for doubt in product.doubts)
    yield "Offers, with the key that joined each:"
    yield from _capped([f"  {one.merchant} {one.id}  {one.key}  {one.title}" for one in product.offers])
    blocks = {offer.keys[0] for offer in offers if offer.keys}
    yield from _capped(
        [
            f"  {link.block} and {link.other}: {link.probability:.2f}, "
            + ("joined" if link.verdict == "joined" else f"kept apart from {link.product_id or 'another product'}")
            for link in result.links
            if link.block in blocks
        ]
    )
    claims = [(offer, claim) for offer in offers if offer.category == product.category for claim in offer.claims]
    for attribute in sorted({*product.attributes, *(claim.attribute for _, claim in claims)}):
        support = product.evidence.get(attribute)
        if attribute in pins:
            yield f"{attribute} = {pins[attribute] or 'nothing'}  (pinned by an override)"
        elif support:
            yield f"{attribute} = {product.attributes[attribute]}  (confidence {support.confidence:.2f})"
        elif attribute in product.suggested:
            yield f"{attribute} is only suggested, as {product.suggested[attribute]}: it is too doubtful to write"
        else:
            yield f"{attribute} was left out: its confidence is under the least that was asked for"
        backers = set(support.offers if support else ())
        votes = [
            f"  {'for    ' if offer.ref in backers else 'against'} {offer.merchant} {offer.id}: "
            f"{claim.value}  ({_source(claim)})"
            for offer, claim in claims
            if claim.attribute == attribute
        ]
        yield from _capped(sorted(votes))


def _source(claim: Claim) -> str:
    read = f", read as {claim.conversion!r}" if claim.conversion not in ("", "whole") else ""
    return f"from {claim.source_name}: {claim.source_value}{read}; reliability {claim.weight:.2f}"


def _capped(lines: list[str]) -> list[str]:
    more = len(lines) - MAX_LISTED
    return [*lines[:MAX_LISTED], f"  and {more:,} more"] if more > 0 else lines
