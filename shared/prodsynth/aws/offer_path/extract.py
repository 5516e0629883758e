"""Offers are stored with the raw pairs of their landing pages."""

from msgspec.structs import replace

from prodsynth.aws.offer_path.visits import postpone, with_visits
from prodsynth.aws.queues import OffersMessage
from prodsynth.aws.resources import Resources
from prodsynth.aws.rows import StoredOffer


def extract_pages(resources: Resources, message: OffersMessage) -> dict[str, int]:
    stored = resources.offers.get_stored([*(offer.ref for offer in message.offers), *message.revisit])
    rows = {ref: row.value for ref, row in stored.items()}
    for offer in message.offers:
        row = rows.get(offer.ref, StoredOffer(offer.ref))
        rows[offer.ref] = replace(row, sent=row.sent | {message.feed: offer})
    rows = with_visits(resources, rows)
    changed = resources.offers.put_changed(rows, stored, message.id)
    resources.queue("RECONCILE").send_refs(changed)
    failed_pages = sum(bool(row.visit and row.visit.problem) for row in rows.values())
    return {
        "OffersChanged": len(changed),
        "OffersUnchanged": len(rows) - len(changed),
        "PagesFailed": failed_pages,
        "PagesPostponed": postpone(resources, message, rows),
    }
