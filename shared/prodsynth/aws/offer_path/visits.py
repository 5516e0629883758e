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
# A round takes two invocations, and Lambda cuts a loop at about 16. The feed's next version takes up the rest.
MAX_ROUNDS = 7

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


def postpone(resources: Resources, message: OffersMessage, rows: Mapping[OfferRef, StoredOffer]) -> int:
    """FIFO queues cannot delay one message, so it waits in a standard queue."""
    due = {ref: row.visit.retry_at for ref, row in rows.items() if row.sent and row.visit and row.visit.retry_at}
    if due and message.round < MAX_ROUNDS and resources.fetch_settings.enabled:
        delay = min(max(math.ceil(min(due.values()) - time.time()), 0), MAX_DELAY_SECONDS)
        resources.queue("REVISIT").send_later(
            delay,
            tuple(due),
            lambda refs: OffersMessage(new_id(), message.feed, 0, revisit=refs, round=message.round + 1),
        )
    return len(due)


def resume(resources: Resources, message: OffersMessage) -> dict[str, int]:
    """Put a postponed message back in its lane, where one worker at a time writes its rows."""
    resources.queue("OFFERS").send_all(message.revisit, offer_lane, lambda refs: replace(message, revisit=refs))
    return {}
