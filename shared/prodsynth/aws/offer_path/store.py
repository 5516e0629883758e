"""Offers are stored as sent, and with their landing pages' raw pairs once those arrive."""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from urllib.parse import urlsplit

from msgspec.structs import replace

from prodsynth.aws.storage.queues import OffersMessage
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.rows import StoredOffer
from prodsynth.records import OfferRef, Visit


def store_offers(resources: Resources, messages: Sequence[OffersMessage]) -> dict[str, int]:
    changed: list[OfferRef] = []
    due: dict[str, list[OfferRef]] = defaultdict(list)  # by host
    counts: Counter[str] = Counter()
    for message in messages:
        sent = [*(offer.ref for offer in message.offers), *message.withdrawn, *message.revisit]
        stored = resources.offers.get_stored([*sent, *(ref for ref, _ in message.visits)])
        rows = _applied(_still_true(resources, message), {ref: row.value for ref, row in stored.items()})
        rows = {ref: _with_own_page(row, resources.fetches_pages) for ref, row in rows.items()}
        written = resources.offers.put_changed(rows, stored, message.id)
        changed += (ref for ref in written if not rows[ref].awaits_page)
        counts.update(OffersChanged=len(written), OffersUnchanged=len(rows) - len(written))
        for ref in sorted(rows.keys() & sent) if resources.fetches_pages else ():
            if url := rows[ref].url_to_visit(time.time()):
                due[_host_of(url)].append(ref)
    resources.frontier.add(due)
    resources.queue("RECONCILE").send_refs(dict.fromkeys(changed))
    return counts


def _applied(message: OffersMessage, stored: dict[OfferRef, StoredOffer]) -> dict[OfferRef, StoredOffer]:
    rows = dict(stored)
    for offer in message.offers:
        row = rows.get(offer.ref, StoredOffer(offer.ref))
        rows[offer.ref] = replace(row, sent=row.sent | {message.feed: offer})
    for ref in rows.keys() & message.withdrawn:
        rows[ref] = replace(
            rows[ref], sent={feed: offer for feed, offer in rows[ref].sent.items() if feed != message.feed}
        )
    for ref, visit in message.visits:
        if ref in rows and _is_current(visit, rows[ref]):
            rows[ref] = replace(rows[ref], visit=visit)
    return rows


def _is_current(visit: Visit, row: StoredOffer) -> bool:
    return visit.url == row.url and (row.visit is None or visit.fresh_until >= row.visit.fresh_until)


def _with_own_page(row: StoredOffer, fetches_pages: bool) -> StoredOffer:
    """A withdrawn offer keeps its page, for the day that it comes back."""
    visit = row.visit if row.visit and (not row.sent or row.visit.url == row.url) else None
    return replace(row, visit=visit, awaits_page=bool(fetches_pages and row.url and not visit))


def _host_of(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:  # fetching says what is wrong with it
        return ""


def _still_true(resources: Resources, message: OffersMessage) -> OffersMessage:
    """Of a superseded version's message, only what the current version says too."""
    current = resources.feeds.get(message.feed) if message.offers or message.withdrawn else None
    if current is None or current.version == message.version:
        return message
    manifest = resources.feeds.manifest(current)
    return replace(
        message,
        offers=tuple(filter(manifest.agrees, message.offers)),
        withdrawn=tuple(ref for ref in message.withdrawn if not manifest.digest_of(ref)),
    )
