"""Each new product with its evidence: what every offer said, in the merchant's own words."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from heapq import nsmallest

from msgspec import Struct

from prodsynth.output.report import limits
from prodsynth.output.report.limits import clipped
from prodsynth.records import Doubt, Listing, OfferRef, Product, ReconciledOffer, RunResult

_MAX_LINK_CHARACTERS = 2_000

Statement = tuple[int, str, str, str, bool]  # the offer's place in the list, its name and value, as read, agrees


class ValueView(Struct, gc=False):
    attribute: str
    value: str | None  # None if offers state the attribute, but it was left out
    confidence: float | None
    pinned: bool
    agree: int = 0  # offers, listed or not
    disagree: int = 0
    statements: list[Statement] = []
    suggested: str | None = None


class OfferView(Struct, gc=False):
    merchant: str
    id: str
    title: str
    key: str
    link: str | None
    price: str


class ProductView(Struct):
    id: str
    category: str
    title: str
    offer_count: int
    merchant_count: int
    values: list[ValueView]
    offers: list[OfferView]
    ready: bool
    doubts: tuple[Doubt, ...]


def product_views(result: RunResult) -> list[ProductView]:
    """Those with the most offers first."""
    listed = nsmallest(limits.PRODUCTS, result.products, key=lambda product: (-len(product.offers), product.id))
    wanted = {(offer.merchant, offer.id) for product in listed for offer in product.offers}
    places = {ref: place for place, offer in enumerate(result.reconciled) if (ref := offer.ref) in wanted}
    most = _most_offers([len(product.offers) for product in listed])

    def offers_of(product: Product) -> dict[OfferRef, ReconciledOffer]:
        refs = ((offer.merchant, offer.id) for offer in product.offers)
        return {ref: result.reconciled[places[ref]] for ref in refs if ref in places}

    return [product_view(product, offers_of(product), most) for product in listed]


def _most_offers(sizes: Sequence[int]) -> int:
    """How many offers each product may list, so that only the largest products lose any."""
    choices = range(1, max(sizes, default=0) + 1)
    return max(1, bisect_right(choices, limits.OFFERS, key=lambda most: sum(min(size, most) for size in sizes)))


def product_view(product: Product, reconciled: Mapping[OfferRef, ReconciledOffer], most: int) -> ProductView:
    listings = _merchants_in_turn(product.offers)
    offers = [reconciled.get((listing.merchant, listing.id)) for listing in listings]
    return ProductView(
        id=product.id,
        category=product.category,
        title=clipped(product.title),
        offer_count=len(listings),
        merchant_count=len({listing.merchant for listing in listings}),
        values=_values(product, offers, most),
        offers=[_offer_view(listing) for listing in listings[:most]],
        ready=product.ready,
        doubts=product.doubts,
    )


def _values(product: Product, offers: Sequence[ReconciledOffer | None], most: int) -> list[ValueView]:
    pinned = {attribute for offer in offers if offer for attribute in offer.pins}
    pinned |= {attribute for attribute, support in product.evidence.items() if support.is_pinned}
    supporters = {attribute: set(support.offers) for attribute, support in product.evidence.items()}
    views = {}
    for attribute, value in product.attributes.items():
        confidence = product.evidence[attribute].confidence if attribute in product.evidence else None
        views[attribute] = ValueView(attribute, clipped(value), confidence, attribute in pinned)
    for place, offer in enumerate(offers):
        if offer is None or offer.category != product.category:  # its claims had no vote
            continue
        ref = offer.ref
        for claim in offer.claims:
            if (view := views.get(claim.attribute)) is None:
                view = views[claim.attribute] = ValueView(claim.attribute, None, None, claim.attribute in pinned)
                view.suggested = product.suggested.get(claim.attribute)
            agrees = view.value is None or ref in supporters.get(claim.attribute, ())
            view.agree += agrees
            view.disagree += not agrees
            if place < most:
                words = clipped(claim.source_name), clipped(claim.source_value), clipped(claim.value)
                view.statements.append((place, *words, agrees))
    return sorted(views.values(), key=lambda view: (view.value is None, -view.agree - view.disagree))


def _merchants_in_turn(listings: Sequence[Listing]) -> list[Listing]:
    """Every merchant's first offer before any merchant's second, so that a shortened list is still varied."""
    seen: Counter[str] = Counter()

    def turn(listing: Listing) -> int:
        seen[listing.merchant] += 1
        return seen[listing.merchant]

    return sorted(listings, key=turn)


def _offer_view(listing: Listing) -> OfferView:
    url = listing.url or ""
    is_web_link = url.lower().startswith(("http://", "https://")) and len(url) <= _MAX_LINK_CHARACTERS
    price = clipped(f"{listing.price} {listing.currency or ''}".strip()) if listing.price else ""
    return OfferView(
        listing.merchant, listing.id, clipped(listing.title), listing.key, url if is_web_link else None, price
    )
