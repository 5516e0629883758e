"""Landing pages are fetched and read. A worker owns its hosts, and waits for many of them at once."""

import math
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

from msgspec.structs import replace

from prodsynth.aws.storage.fetching.frontier import Batch, Waiting
from prodsynth.aws.storage.lanes import LaneBusy
from prodsynth.aws.storage.queues import FetchMessage, OffersMessage, fits_a_message, new_id, offer_lane
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.rows import StoredOffer
from prodsynth.pages.fetching.fetch import HOSTS_AT_ONCE, visit_pages
from prodsynth.pages.fetching.pacing import Pacer
from prodsynth.pages.fetching.robots import Robots
from prodsynth.records import OfferRef, Visit

PATIENCE_SECONDS = 15
ROUND_SECONDS = 60  # after which pages go on, and new hosts join in
SPARE_SECONDS = 360  # for the last round, should its shops be slow
MAX_PAGES_OF_HOST = 500  # in a round, which bounds its memory
MAX_WAIT_SECONDS = 10 * 24 * 60 * 60
GIVEN_UP = "postponed for ten days, as the host's request rate allows no more; the feed's next version tries again"
TOO_LARGE = "the page has more text in its attributes than can be kept"

_robots = lru_cache(maxsize=1)(Robots)  # kept while the instance is warm


def extract_pages(resources: Resources, message: FetchMessage, seconds_to_live: float) -> dict[str, int]:
    if message.worker is None:
        return _hand_back(resources, message)
    frontier, worker = resources.frontier, message.worker % resources.frontier.workers
    try:
        with resources.lanes.holding([f"fetch/{worker}"], seconds_to_live):
            counts = _work_until(time.time() + seconds_to_live - SPARE_SECONDS, resources, worker)
    except LaneBusy:
        return {}  # its holder looks at the frontier again once it has let go
    if left := frontier.batches(worker):
        frontier.wake(worker, left[0].due)
    return counts


def _hand_back(resources: Resources, message: FetchMessage) -> dict[str, int]:
    """A stack of format 1 sent this function its offers too, and does until its upgrade is complete."""
    if not message.revisit:
        raise ValueError("this message is for store_offers, which gets it at its next delivery")
    resources.queue("OFFERS").send_all(
        message.revisit, offer_lane, lambda refs: OffersMessage(new_id(), "", 0, revisit=refs)
    )
    return {}


def _work_until(end: float, resources: Resources, worker: int) -> dict[str, int]:
    """A short pause is sat out, so the queue is empty only when no page is due soon."""
    pages_of_host = min(resources.fetch_settings.requests_per_second * ROUND_SECONDS, MAX_PAGES_OF_HOST)
    counts: Counter[str] = Counter()
    while time.time() < end and (waiting := resources.frontier.batches(worker)):
        if (pause := waiting[0].due - time.time()) > ROUND_SECONDS:
            break
        if pause > 0:
            time.sleep(min(pause, PATIENCE_SECONDS))
        else:
            counts.update(_fetch(resources, _next_round(waiting, pages_of_host)))
    return counts


def _next_round(waiting: Sequence[Batch], pages_of_host: float) -> list[Batch]:
    taken, now = [], time.time()
    pages: Counter[int] = Counter()
    for batch in waiting:
        has_room = pages[batch.host] < pages_of_host if batch.host in pages else len(pages) < HOSTS_AT_ONCE
        if batch.due <= now and has_room:
            taken.append(batch)
            pages[batch.host] += batch.size
    return taken


def _fetch(resources: Resources, batches: Sequence[Batch]) -> dict[str, int]:
    """A batch is removed last, so that a crash loses none of its pages."""
    frontier = resources.frontier
    waiting = {batch: frontier.read(batch) for batch in batches}
    rows = resources.offers.get(ref for one in waiting.values() for ref in one.refs)
    visits = _visit(resources, rows)
    ended = {ref: visit for ref, visit in visits.items() if not visit.retry_at}
    for batch, one in waiting.items():
        postponed = {ref: visit for ref in one.refs if ref not in ended and (visit := visits.get(ref))}
        if time.time() > one.since + MAX_WAIT_SECONDS:
            ended |= {ref: replace(visit, problem=GIVEN_UP, retry_at=0.0) for ref, visit in postponed.items()}
        elif postponed:
            due = min(visit.retry_at for visit in postponed.values())
            frontier.put(batch.host, Waiting(tuple(postponed), one.since), math.ceil(due))
    # The offers of a host that asks for a long pause go on without their pages meanwhile.
    paused = {ref: one for ref, one in visits.items() if one.retry_at > time.time() + ROUND_SECONDS}
    _pass_on(resources, {ref: one for ref, one in paused.items() if rows[ref].awaits_page} | ended)
    for batch in batches:
        frontier.remove(batch)
    failed = sum(bool(visit.problem) for visit in ended.values())
    return {"PagesFetched": len(ended) - failed, "PagesFailed": failed, "PagesPostponed": len(visits) - len(ended)}


def _visit(resources: Resources, rows: Mapping[OfferRef, StoredOffer]) -> dict[OfferRef, Visit]:
    """Of the offers that still need one."""
    settings, now = resources.fetch_settings, time.time()
    urls = {ref: url for ref, row in sorted(rows.items()) if (url := row.url_to_visit(now))}
    earlier = {row.visit.url: row.visit for row in rows.values() if row.visit}
    pacer = Pacer(settings.requests_per_second, PATIENCE_SECONDS, now + ROUND_SECONDS, resources.leases)
    found = visit_pages(urls.values(), settings, earlier, pacer=pacer, robots=_robots(settings.user_agent))
    by_url = {one.url: one if fits_a_message(one) else replace(one, page=None, problem=TOO_LARGE) for one in found}
    return {ref: by_url[url] for ref, url in urls.items()}


def _pass_on(resources: Resources, visits: Mapping[OfferRef, Visit]) -> None:
    """To the offers' lanes, where one worker at a time writes their rows."""
    resources.queue("OFFERS").send_all(
        visits.items(), lambda pair: offer_lane(pair[0]), lambda pairs: OffersMessage(new_id(), "", 0, visits=pairs)
    )
