"""The direct runner's first stages: read the feeds, and add what the landing pages say."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from sys import intern
from typing import NamedTuple

from prodsynth.feeds.offers import merchant_named_by, read_placed_offers, series_of
from prodsynth.local.spool import Spool, pack, settled
from prodsynth.local.workspace.pages import StoredPages
from prodsynth.records import Offer, OfferRef, RejectedRow, RunResult, Unplaced
from prodsynth.settings import Settings
from prodsynth.work.progress import Progress, silent


class Gathered(NamedTuple):
    offers: Sequence[Offer]  # with their pages' pairs, by merchant and id
    origins: list[tuple[Path, str]]  # the feed of each, and its place there
    rejected: list[RejectedRow]
    notes: list[str]
    warnings: list[str]

    def held(self, result: RunResult) -> Iterator[Unplaced]:
        for at, ((feed, place), outcome) in enumerate(zip(self.origins, result.outcomes, strict=True)):
            if outcome.status == "held":
                offer = self.offers[at]
                yield Unplaced(offer.merchant, offer.id, offer.title, str(feed), place, outcome.reason or "")


def gather_offers(
    feeds: Sequence[Path], settings: Settings, progress: Progress = silent
) -> tuple[Sequence[Offer], list[RejectedRow]]:
    gathered = gather(feeds, settings, progress)
    return settled(gathered.offers), gathered.rejected


def gather(
    feeds: Sequence[Path], settings: Settings, progress: Progress = silent, pages: Path | None = None
) -> Gathered:
    """`pages` is the file in which fetched pages are kept."""
    offers = Spool(Offer)
    latest: dict[OfferRef, tuple[int, tuple[Path, str], str | None]] = {}  # place in the spool, origin and link
    rejected, notes = [], list[str]()
    newest = {
        series_of(name): name for name in sorted(map(str, feeds), key=lambda name: (name != series_of(name), name))
    }
    # By name, as in the stack: which of two feeds wins an offer must not depend on their order.
    for done, feed in enumerate(sorted(feeds, key=lambda feed: feed.name)):
        progress("Reading feeds", done, len(feeds))
        for line, row in read_placed_offers(feed, columns=settings.columns, notify=notes.append):
            if isinstance(row, RejectedRow):
                rejected.append(row)
                continue
            if (newer := newest[series_of(str(feed))]) != str(feed):
                rejected.append(
                    RejectedRow(str(feed), line, f"replaced by the newer file {newer}", *row.ref, title=row.title)
                )
                continue
            if row.ref in latest:
                reason = f"replaced by the same offer in {feed}"
                earlier = str(latest[row.ref][1][0])
                rejected.append(RejectedRow(earlier, f"offer {row.id}", reason, row.merchant, row.id, title=row.title))
            latest[intern(row.merchant), row.id] = (
                len(offers),
                (feed, line),
                row.url if settings.fetch.enabled else None,
            )
            offers.append(pack(row))
    progress("Reading feeds", len(feeds), len(feeds))
    linked: dict[str, list[int]] = defaultdict(list)
    for place, _, url in latest.values():
        if url:
            linked[url].append(place)
    moved = _add_pages(offers, linked, settings, progress, pages) if linked else {}
    in_order = [latest[ref] for ref in sorted(latest)]
    offers.arrange([moved.get(place, place) for place, _, _ in in_order])
    merchants = {*(merchant for merchant, _ in latest), *(merchant_named_by(feed.name) for feed in feeds)}
    warnings = [
        f"the settings have [columns.{name}], but no feed or merchant has that name; "
        f"there are {', '.join(sorted(merchants)[:20])}"
        for name in sorted(settings.columns.keys() - merchants)
    ]
    return Gathered(offers, [origin for _, origin, _ in in_order], rejected, notes, warnings)


def _add_pages(
    offers: Spool[Offer],
    linked: Mapping[str, Sequence[int]],
    settings: Settings,
    progress: Progress,
    pages: Path | None,
) -> dict[int, int]:
    """Append each linked offer again with its page, and return its new place by its old one."""
    # Imported here, as feeds without links need no HTTP client and no HTML parser.
    from prodsynth.pages.fetching.fetch import visit_pages
    from prodsynth.pages.merge import with_page

    moved = {}
    with closing(StoredPages(pages)) as stored:
        for done, visit in enumerate(visit_pages(linked, settings.fetch, stored), 1):
            stored.keep(visit)
            for place in linked[visit.url]:
                moved[place] = len(offers)
                offers.append(pack(with_page(offers[place], visit)))
            progress("Fetching pages", done, len(linked))
    return moved
