"""What became of each feed, and what the stack is still working on."""

from collections import Counter, defaultdict

from msgspec import Struct
from msgspec.structs import replace

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.client.results import AWAITS_PAGE, outcomes_by_feed
from prodsynth.aws.storage.feed_versions import FeedState, Manifest
from prodsynth.feeds.offers import series_of
from prodsynth.records import RejectedRow


class FeedStatus(Struct, frozen=True):
    key: str
    version: int
    read_at: str
    problem: str | None  # why the whole file was refused
    notice: str | None  # why nothing was withdrawn
    counts: dict[str, int]  # by outcome
    reasons: dict[str, int]  # why offers are held, wait or are replaced; the commonest first
    rejected: tuple[RejectedRow, ...]
    page_problems: dict[str, int] = {}  # why offers lack their landing pages
    deleted: bool = False  # its file is gone, and its offers stay


class StackStatus(Struct, frozen=True):
    model: str | None
    feeds: list[FeedStatus]
    unread: list[str]  # feeds in the bucket of which no version has been read
    withdrawn: int  # offers that no feed sends any more
    queued: dict[str, int]  # messages, by queue
    dead_letters: dict[str, int]


def read_status(deployment: Deployment) -> StackStatus:
    """This scans the tables of offers."""
    resources = deployment.resources
    counts: defaultdict[str | None, Counter[str]] = defaultdict(Counter)
    reasons: defaultdict[str | None, Counter[str]] = defaultdict(Counter)
    pages: defaultdict[str | None, Counter[str]] = defaultdict(Counter)
    for feed, outcome in outcomes_by_feed(resources):
        counts[feed][outcome.status] += 1
        if outcome.page_problem:
            pages[feed][outcome.page_problem] += 1
        if outcome.reason and (outcome.status in ("held", "rejected") or outcome.reason == AWAITS_PAGE):
            reasons[feed][outcome.reason] += 1
    files = set(resources.inputs.files("feeds/"))
    feeds = [
        replace(
            _feed_status(state, resources.feeds.manifest(state), counts[state.key], reasons[state.key]),
            page_problems=dict(pages[state.key].most_common()),
            deleted=(state.dated_key or state.key) not in files,
        )
        for state in deployment.feeds()
    ]
    return StackStatus(
        model=resources.models.current(),
        feeds=feeds,
        unread=sorted(key for key in files if {key, series_of(key)}.isdisjoint(feed.key for feed in feeds)),
        withdrawn=counts[None].total(),
        queued=deployment.backlog(),
        dead_letters=deployment.dead_letters(),
    )


def _feed_status(state: FeedState, manifest: Manifest, stored: Counter[str], reasons: Counter[str]) -> FeedStatus:
    not_stored_yet = max(0, manifest.offer_count - stored.total())
    counts = stored + Counter(
        waiting=not_stored_yet, rejected=len(manifest.rejected), withdrawn=len(manifest.withdrawn)
    )
    return FeedStatus(
        key=state.key,
        version=state.version,
        read_at=state.read_at,
        problem=state.problem,
        notice=state.notice,
        counts=dict(counts.most_common()),
        reasons=dict(reasons.most_common()),
        rejected=manifest.rejected,
    )
