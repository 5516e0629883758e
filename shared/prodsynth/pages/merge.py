"""Adding a landing page to what the feed says."""

from msgspec.structs import replace

from prodsynth.records import Offer, Visit


def with_page(offer: Offer, visit: Visit | None) -> Offer:
    """The feed wins on the title and identifiers, since a page may show another variant."""
    if visit is None:
        return offer
    page = visit.page
    if page is None:
        return replace(offer, page_problem=visit.problem)
    from_feed = set(offer.attributes)
    return replace(
        offer,
        title=offer.title or page.title or "",
        brand=offer.brand or page.brand,
        gtin=offer.gtin or page.gtin,
        mpn=offer.mpn or page.mpn,
        image=offer.image or page.image,
        attributes=offer.attributes + tuple(pair for pair in page.attributes if pair not in from_feed),
        page_problem=None,
    )
