"""Changes to the clusters table take effect whole, and leave word of the rows that they touched."""

import zlib
from array import array
from collections.abc import Hashable
from dataclasses import dataclass

from prodsynth.aws.offer_path.clustering.readings import IsStale
from prodsynth.aws.storage.queues import ProductsMessage, new_id, product_lane
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.rows import BlockingRow, BlockRow, ClusterRow, KeyRow
from prodsynth.records import Member, OfferRef, Record

JOURNAL = "journal/cluster"
RECENT = "journal/recent"
COMMITS_KEPT = 16  # a worker that has missed more reads everything again


class Changes(Record, frozen=True):
    members: tuple[tuple[OfferRef, Member | None], ...]
    keys: dict[str, KeyRow | None]
    clusters: dict[str, ClusterRow]
    to_fuse: tuple[str, ...]
    blocks: dict[str, BlockRow | None] = {}
    blocking_keys: dict[str, BlockingRow | None] = {}
    offers: tuple[OfferRef, ...] = ()  # also the unchanged ones, of which another worker may hold an older form


class Commit(Record, frozen=True):
    id: str
    touched: bytes  # hashes of the rows' keys, as an array of 32 bits


@dataclass(frozen=True)
class Journal:
    """Only the worker whose turn it is may call `finish` and `commit`."""

    resources: Resources

    def recent(self) -> list[Commit]:
        """Oldest first. A commit is listed once all its rows are written."""
        return self.resources.work.find(RECENT, list[Commit]) or []

    def finish(self) -> list[Commit]:
        """Complete what a crash left half done, and return the recent commits."""
        recent, unfinished = self.recent(), self.resources.work.find(JOURNAL, Changes)
        return self._apply(unfinished, recent) if unfinished else recent

    def commit(self, changes: Changes, recent: list[Commit]) -> None:
        self.resources.work.write(JOURNAL, changes)
        self._apply(changes, recent)

    def _apply(self, changes: Changes, recent: list[Commit]) -> list[Commit]:
        resources, members = self.resources, dict(changes.members)
        resources.members.put(members)
        resources.keys.put(changes.keys)
        resources.blocks.put(changes.blocks)
        resources.blocking_keys.put(changes.blocking_keys)
        resources.clusters.put(changes.clusters)
        touched = {*changes.offers, *members, *changes.keys, *changes.blocks, *changes.blocking_keys, *changes.clusters}
        recent = [*recent, Commit(new_id(), array("I", map(_hash, touched)).tobytes())][-COMMITS_KEPT:]
        resources.work.write(RECENT, recent)
        resources.queue("FUSE").send_all(changes.to_fuse, product_lane, ProductsMessage)
        resources.work.delete(JOURNAL)
        return recent


def touched_between(then: list[Commit], now: list[Commit]) -> IsStale:
    seen = {commit.id for commit in then}
    later = [commit for commit in now if commit.id not in seen]
    if len(later) >= COMMITS_KEPT:
        return lambda _: True
    hashes = {one for commit in later for one in array("I", commit.touched)}
    return lambda key: bool(hashes) and _hash(key) in hashes


def _hash(key: Hashable) -> int:
    return zlib.crc32(ascii(key).encode())
