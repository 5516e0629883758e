"""Adding a landing page to what the feed says."""

from msgspec.structs import replace

from prodsynth.records import Offer, Page, Visit
from prodsynth.text.gtins import gtins_in
from prodsynth.text.terms import plain
from prodsynth.text.tokens import tokens_of

MIN_CODE_CHARACTERS = 5


def with_page(offer: Offer, visit: Visit | None) -> Offer:
    """The feed wins on the title and identifiers, since a page may show another variant."""
    if visit is None:
        return offer
    page = visit.page
    if page is None:
        return replace(offer, page_problem=visit.problem)
    if mismatch := _mismatch(offer, page):
        return replace(offer, page_problem=f"set aside, as {mismatch}")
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


def _mismatch(offer: Offer, page: Page) -> str | None:
    """A link may lead to another product, to the default variant or to the home page."""
    if (ours := gtins_in(offer.gtin or "")) and (theirs := gtins_in(page.gtin or "")):
        return "the page has another GTIN" if set(ours).isdisjoint(theirs) else None
    if not (offer.title and page.title) or offer.title == page.title:
        return None
    shown = plain(
        " ".join(filter(None, (page.title, page.mpn, page.sku, *(value[:100] for _, value in page.attributes))))
    )
    codes = [*_codes_in(offer.title), *_codes_in(offer.mpn or "")]
    if any(code in shown for code in codes):
        return None
    if codes and (others := _codes_in(page.title)) and not any(code in plain(offer.title) for code in others):
        return "the page names another model"
    if set(tokens_of(offer.title)).isdisjoint(tokens_of(f"{page.title} {page.brand or ''}")):
        return "the page's title has nothing in common with the offer's"
    return None


def _codes_in(text: str) -> list[str]:
    words = map(plain, text[:250].split())
    return [one for one in words if len(one) >= MIN_CODE_CHARACTERS and one[0].isalpha() and not one.isalpha()]
