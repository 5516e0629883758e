"""A feed in S3 becomes a new version of that feed, and messages that carry its offers."""

import tempfile
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import IO

import msgspec

from prodsynth.aws.offer_path.withdrawal import ALLOW_SHRINK, doubt_about, following
from prodsynth.aws.storage import codec
from prodsynth.aws.storage.bucket import Download, MissingObject
from prodsynth.aws.storage.feed_versions import FeedState, Manifest
from prodsynth.aws.storage.queues import OffersMessage, new_id, offer_lane
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.stored_settings import read_settings
from prodsynth.errors import InputError
from prodsynth.feeds.offers import read_offers, series_of
from prodsynth.records import Offer, RejectedRow


class FeedChanged(RuntimeError):
    """Another worker stored a version of the feed meanwhile. The event is tried again."""


def ingest_feed(resources: Resources, key: str) -> dict[str, int]:
    """Read the object as it is now, whichever version the event was for: a late event then finds nothing new."""
    previous = resources.feeds.get(series_of(key))
    if previous and key != previous.key and key < previous.dated_key:
        return {"OutdatedFeeds": 1}
    try:
        with resources.inputs.download(key) as download:
            if previous and previous.sent and previous.object_version == download.version:
                return {"RepeatedFeedEvents": 1}
            return _ingest(resources, key, download, previous)
    except MissingObject:
        if key in resources.inputs.files(key):
            raise
        return {"DeletedFeeds": 1}


def _ingest(resources: Resources, key: str, download: Download, previous: FeedState | None) -> dict[str, int]:
    with tempfile.TemporaryFile() as spool:
        manifest, problem = _read(resources, key, download, spool)
        before = resources.feeds.manifest(previous)
        offers_read = manifest.offer_count
        notice = doubt_about(manifest, before, problem, download.metadata.get(ALLOW_SHRINK) == "true")
        manifest = following(manifest, before, complete=not notice, told=not previous or previous.sent)
        last_version = previous.version if previous else 0
        state = FeedState(
            key=series_of(key),
            dated_key=key if key != series_of(key) else "",
            version=last_version + 1,
            object_version=download.version,
            manifest=f"manifests/{new_id()}",
            read_at=datetime.now(UTC).isoformat(timespec="seconds"),
            offers=offers_read,
            rejected=len(manifest.rejected),
            problem=problem,
            notice=notice,
        )
        # The manifest is stored before any offer is sent, so that no offer exists which no manifest knows.
        resources.work.write(state.manifest, manifest)
        if not resources.feeds.replace(state, last_version):
            raise FeedChanged(key)
        if previous:
            resources.work.delete(previous.manifest)
        resources.queue("OFFERS").send_all(
            _spooled(spool),
            lambda offer: offer_lane(offer.ref),
            lambda offers: OffersMessage(new_id(), state.key, state.version, offers),
        )
    resources.queue("OFFERS").send_all(
        manifest.withdrawn, offer_lane, lambda refs: OffersMessage(new_id(), state.key, state.version, withdrawn=refs)
    )
    resources.feeds.replace(msgspec.structs.replace(state, sent=True), state.version)
    return {
        "OffersRead": state.offers,
        "RowsRejected": state.rejected,
        "OffersWithdrawn": len(manifest.withdrawn),
        "FeedsRefused": int(bool(problem)),
        "FeedsShrunk": int(bool(notice and not problem)),
    }


def _read(resources: Resources, key: str, download: Download, spool: IO[bytes]) -> tuple[Manifest, str | None]:
    digests: dict[str, dict[str, str]] = {}
    rejected: list[RejectedRow] = []
    problem = None
    try:
        columns = read_settings(resources.inputs).columns
        for row in read_offers(download.path, source=key, merchant=_merchant_of(key), columns=columns):
            if isinstance(row, RejectedRow):
                rejected.append(row)
            else:
                digests.setdefault(row.merchant, {})[row.id] = codec.digest(row)
                spool.write(msgspec.json.encode(row) + b"\n")
    except InputError as error:
        problem = str(error)
    return Manifest(digests, rejected=tuple(rejected)), problem


def _merchant_of(key: str) -> str | None:
    folder, has_folder, _ = key.removeprefix("feeds/").partition("/")
    return folder if has_folder and folder else None


def _spooled(spool: IO[bytes]) -> Iterator[Offer]:
    spool.seek(0)
    return map(msgspec.json.Decoder(Offer).decode, spool)
