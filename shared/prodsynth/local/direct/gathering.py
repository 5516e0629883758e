"""The direct runner's first stages: read the feeds, and add what the landing pages say."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from sys import intern

from prodsynth.feeds.offers import read_offers
from prodsynth.local.direct.spool import Spool, pack
from prodsynth.records import Offer, OfferRef, RejectedRow
from prodsynth.settings import Settings
from prodsynth.work.progress import Progress, silent


def gather_offers(
    feeds: Sequence[Path], settings: Settings, progress: Progress = silent
) -> tuple[Sequence[Offer], list[RejectedRow]]:
    """The feeds' offers with their pages' pairs, by merchant and id."""
    offers = Spool(Offer)
    latest: dict[OfferRef, tuple[int, Path, str | None]] = {}  # its place in the spool, its feed and its link
    rejected = []
    # By name, as in the stack: which of two feeds wins an offer must not depend on their order.
    for done, feed in enumerate(sorted(feeds, key=lambda feed: feed.name)):
        progress("Reading feeds", done, len(feeds))
        for row in read_offers(feed, columns=settings.columns):
            if isinstance(row, RejectedRow):
                rejected.append(row)
                continue
            if row.ref in latest:
                reason = f"replaced by the same offer in {feed}"
                rejected.append(RejectedRow(str(latest[row.ref][1]), f"offer {row.id}", reason, row.merchant, row.id))
            latest[intern(row.merchant), row.id] = len(offers), feed, row.url if settings.fetch.enabled else None
            offers.append(pack(row))
    progress("Reading feeds", len(feeds), len(feeds))
    linked: dict[str, list[int]] = defaultdict(list)
    for place, _, url in latest.values():
        if url:
            linked[url].append(place)
    moved = _add_pages(offers, linked, settings, progress) if linked else {}
    offers.arrange([moved.get(latest[ref][0], latest[ref][0]) for ref in sorted(latest)])
    return offers.settled(), rejected


def _add_pages(
    offers: Spool[Offer], linked: Mapping[str, Sequence[int]], settings: Settings, progress: Progress
) -> dict[int, int]:
    """Append each linked offer again with its page, and return its new place by its old one."""
    # Imported here, as feeds without links need no HTTP client and no HTML parser.
    from prodsynth.pages.fetching.fetch import visit_pages
    from prodsynth.pages.merge import with_page

    moved = {}
    for done, visit in enumerate(visit_pages(linked, settings.fetch), 1):
        for place in linked[visit.url]:
            moved[place] = len(offers)
            offers.append(pack(with_page(offers[place], visit)))
        progress("Fetching pages", done, len(linked))
    return moved
