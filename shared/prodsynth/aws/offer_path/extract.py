"""Offers are stored with the raw pairs of their landing pages."""

from msgspec.structs import replace

from prodsynth.aws.offer_path.visits import postpone, with_patience_spent, with_visits
from prodsynth.aws.storage.queues import OffersMessage
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.rows import StoredOffer


def extract_pages(resources: Resources, message: OffersMessage) -> dict[str, int]:
    stored = resources.offers.get_stored(
        [*(offer.ref for offer in message.offers), *message.withdrawn, *message.revisit]
    )
    rows = {ref: row.value for ref, row in stored.items()}
    valid = _still_true(resources, message)
    for offer in valid.offers:
        row = rows.get(offer.ref, StoredOffer(offer.ref))
        rows[offer.ref] = replace(row, sent=row.sent | {message.feed: offer})
    for ref in rows.keys() & valid.withdrawn:
        rows[ref] = replace(
            rows[ref], sent={feed: offer for feed, offer in rows[ref].sent.items() if feed != message.feed}
        )
    rows = with_patience_spent(message, with_visits(resources, rows))
    changed = resources.offers.put_changed(rows, stored, message.id)
    resources.queue("RECONCILE").send_refs(changed)
    return {
        "OffersChanged": len(changed),
        "OffersUnchanged": len(rows) - len(changed),
        "PagesFailed": sum(bool(row.visit and row.visit.problem) for row in rows.values()),
        "PagesPostponed": postpone(resources, message, rows),
    }


def _still_true(resources: Resources, message: OffersMessage) -> OffersMessage:
    """Of a superseded version's message, only what the current version says too."""
    current = None if message.revisit else resources.feeds.get(message.feed)
    if current is None or current.version == message.version:
        return message
    manifest = resources.feeds.manifest(current)
    return replace(
        message,
        offers=tuple(filter(manifest.agrees, message.offers)),
        withdrawn=tuple(ref for ref in message.withdrawn if not manifest.digest_of(ref)),
    )
