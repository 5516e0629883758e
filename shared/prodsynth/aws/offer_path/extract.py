"""Offers are stored with the raw pairs of their landing pages."""

from msgspec.structs import replace

from prodsynth.aws.queues import OffersMessage
from prodsynth.aws.resources import Resources
from prodsynth.aws.rows import StoredOffer
from prodsynth.pages.fetch import visit_pages
from prodsynth.records import OfferRef
from prodsynth.settings import FetchSettings


def extract_pages(resources: Resources, message: OffersMessage) -> dict[str, int]:
    stored = resources.offers.get_stored(offer.ref for offer in message.offers)
    rows = {ref: row.value for ref, row in stored.items()}
    for offer in message.offers:
        row = rows.get(offer.ref, StoredOffer(offer.ref))
        rows[offer.ref] = replace(row, sent=row.sent | {message.feed: offer})
    rows = _with_visits(rows, resources.fetch_settings)
    changed = resources.offers.put_changed(rows, stored, message.id)
    resources.queue("RECONCILE").send_refs(changed)
    failed_pages = sum(bool(row.visit and row.visit.problem) for row in rows.values())
    return {"OffersChanged": len(changed), "OffersUnchanged": len(rows) - len(changed), "PagesFailed": failed_pages}


def _with_visits(rows: dict[OfferRef, StoredOffer], settings: FetchSettings) -> dict[OfferRef, StoredOffer]:
    urls = {ref: row.as_sent.url for ref, row in rows.items() if row.as_sent and row.as_sent.url}
    visits = {row.visit.url: row.visit for row in rows.values() if row.visit}
    if settings.enabled:
        visits |= {visit.url: visit for visit in visit_pages(urls.values(), settings, visits)}
    return {ref: replace(row, visit=visits.get(urls[ref])) if ref in urls else row for ref, row in rows.items()}
