"""The pages that wait to be fetched, by host, in S3. Each host belongs to one worker."""

import math
import time
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from prodsynth.aws.storage.bucket import Bucket
from prodsynth.aws.storage.queues import FetchMessage, Queue, new_id
from prodsynth.records import OfferRef, Record

PREFIX = "frontier/"
MAX_DELAY_SECONDS = 900  # SQS's limit


class Waiting(Record, frozen=True):
    refs: tuple[OfferRef, ...]
    since: float  # seconds since the epoch


class Batch(NamedTuple):
    """What a listing tells of some waiting pages."""

    due: int
    host: int  # a hash of its name
    size: int
    key: str


@dataclass(frozen=True)
class Frontier:
    bucket: Bucket
    queue: Queue
    workers: int

    def add(self, by_host: Mapping[str, Sequence[OfferRef]]) -> None:
        now, hosts = time.time(), {name: zlib.crc32(name.encode()) for name in by_host}
        for name, refs in by_host.items():
            self.put(hosts[name], Waiting(tuple(refs), now), now)
        for worker in {host % self.workers for host in hosts.values()}:
            self.wake(worker, now)

    def put(self, host: int, waiting: Waiting, due: float) -> None:
        self.bucket.write(f"{PREFIX}{int(due)}-{host}-{len(waiting.refs)}-{new_id()}", waiting)

    def batches(self, worker: int) -> list[Batch]:
        """The earliest first."""
        found = []
        for key in self.bucket.files(PREFIX):
            due, host, size = map(int, key.removeprefix(PREFIX).split("-")[:3])
            if host % self.workers == worker:
                found.append(Batch(due, host, size, key))
        return sorted(found)

    def read(self, batch: Batch) -> Waiting:
        return self.bucket.read(batch.key, Waiting)

    def remove(self, batch: Batch) -> None:
        self.bucket.delete(batch.key)

    def wake(self, worker: int, when: float) -> None:
        self.queue.send_later(min(max(math.ceil(when - time.time()), 0), MAX_DELAY_SECONDS), FetchMessage(worker))
