"""Files are read here as the stack will read them, so that an unusable one is never sent."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from prodsynth.aws.client.deployment import Deployment, feed_key
from prodsynth.aws.storage.stored_settings import read_settings
from prodsynth.errors import InputError
from prodsynth.feeds.inputs import read_catalogs
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.offers import read_offers
from prodsynth.feeds.overrides import read_overrides
from prodsynth.records import RejectedRow
from prodsynth.settings import Settings

MAX_KEY_BYTES = 1024  # S3's limit


class SentFeed(NamedTuple):
    key: str
    offers: int
    rejected: int


def send_catalog(deployment: Deployment, *paths: Path) -> int:
    products = len(read_catalogs(paths))
    deployment.upload_catalog(*paths)
    return products


def send_matches(deployment: Deployment, *paths: Path) -> int:
    matches = sum(len(read_matches(path)) for path in paths)
    deployment.upload_matches(*paths)
    return matches


def send_overrides(deployment: Deployment, path: Path) -> int:
    overrides = len(read_overrides(path))
    deployment.upload_overrides(path)
    return overrides


def send_feeds(
    deployment: Deployment, paths: Sequence[Path], merchant: str | None, allow_shrink: bool
) -> list[SentFeed]:
    """None is sent unless all are usable."""
    if merchant is not None and (not merchant.strip() or "/" in merchant):
        raise InputError(f"the merchant {merchant!r} cannot name a folder: it must have text, and no slash")
    settings = read_settings(deployment.resources.inputs)
    feeds: dict[str, tuple[Path, SentFeed]] = {}
    for path in paths:
        feed = _checked(path, merchant, settings, allow_shrink)
        if feed.key in feeds:
            raise InputError(f"{path} and {feeds[feed.key][0]} would both be {feed.key}: give each its merchant")
        feeds[feed.key] = path, feed
    for path, _ in feeds.values():
        deployment.upload_feed(path, merchant, allow_shrink=allow_shrink)
    return [feed for _, feed in feeds.values()]


def _checked(path: Path, merchant: str | None, settings: Settings, may_be_empty: bool) -> SentFeed:
    key = feed_key(path, merchant)
    if (encoded := key.encode(errors="replace")).decode() != key or len(encoded) > MAX_KEY_BYTES:
        raise InputError(f"{path}: its name and merchant must be UTF-8, and within {MAX_KEY_BYTES:,} bytes together")
    offers, rejected, first = 0, 0, None
    for row in read_offers(path, merchant=merchant, columns=settings.columns):
        if isinstance(row, RejectedRow):
            rejected += 1
            first = first or row
        else:
            offers += 1
    if not offers and (first or not may_be_empty):
        raise InputError(f"{path}: no offers" + (f"; {first.place}: {first.reason}" if first else ""))
    return SentFeed(key, offers, rejected)
