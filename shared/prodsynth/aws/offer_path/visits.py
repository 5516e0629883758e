"""Landing pages for stored offers. What a host does not allow soon is left for a later message."""

import math
import time
from collections.abc import Mapping
from functools import lru_cache

from msgspec.structs import replace

from prodsynth.aws.storage.queues import OffersMessage, new_id, offer_lane
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.rows import StoredOffer
from prodsynth.pages.fetching.fetch import visit_pages
from prodsynth.pages.fetching.pacing import Pacer
from prodsynth.pages.fetching.robots import Robots
from prodsynth.records import OfferRef

PATIENCE_SECONDS = 15
FETCHING_SECONDS = 600  # of the function's 900
MAX_DELAY_SECONDS = 900  # SQS's limit
# The function allows recursive loops, which Lambda would cut at about 16 hops. So this is what ends one.
MAX_WAIT_SECONDS = 10 * 24 * 60 * 60
MIN_DELAY_SECONDS = 1
GIVEN_UP = "postponed for ten days, as the host's request rate allows no more; the feed's next version tries again"

_robots = lru_cache(maxsize=1)(Robots)  # kept while the instance is warm


def with_visits(resources: Resources, rows: Mapping[OfferRef, StoredOffer]) -> dict[OfferRef, StoredOffer]:
    settings = resources.fetch_settings
    urls = {ref: row.as_sent.url for ref, row in rows.items() if row.as_sent and row.as_sent.url}
    visits = {row.visit.url: row.visit for row in rows.values() if row.visit}
    if settings.enabled:
        pacer = Pacer(settings.requests_per_second, PATIENCE_SECONDS, time.time() + FETCHING_SECONDS, resources.leases)
        found = visit_pages(urls.values(), settings, visits, pacer=pacer, robots=_robots(settings.user_agent))
        visits |= {visit.url: visit for visit in found}
    return {ref: replace(row, visit=visits.get(urls.get(ref, ""))) if row.sent else row for ref, row in rows.items()}


def with_patience_spent(message: OffersMessage, rows: dict[OfferRef, StoredOffer]) -> dict[OfferRef, StoredOffer]:
    """A page that has waited too long ends with a reason, which `status` shows."""
    if not message.since or time.time() < message.since + MAX_WAIT_SECONDS:
        return rows
    return {
        ref: replace(row, visit=replace(row.visit, problem=GIVEN_UP, retry_at=0.0))
        if row.visit and row.visit.retry_at
        else row
        for ref, row in rows.items()
    }


def postpone(resources: Resources, message: OffersMessage, rows: Mapping[OfferRef, StoredOffer]) -> int:
    """FIFO queues cannot delay one message, so it waits in a standard queue."""
    due = {ref: row.visit.retry_at for ref, row in rows.items() if row.sent and row.visit and row.visit.retry_at}
    if due and resources.fetch_settings.enabled:
        delay = min(max(math.ceil(min(due.values()) - time.time()), MIN_DELAY_SECONDS), MAX_DELAY_SECONDS)
        resources.queue("REVISIT").send_later(
            delay,
            tuple(due),
            lambda refs: OffersMessage(new_id(), message.feed, 0, revisit=refs, since=message.since or time.time()),
        )
    return len(due)


def resume(resources: Resources, message: OffersMessage) -> dict[str, int]:
    """Put a postponed message back in its lane, where one worker at a time writes its rows."""
    resources.queue("OFFERS").send_all(message.revisit, offer_lane, lambda refs: replace(message, revisit=refs))
    return {}
