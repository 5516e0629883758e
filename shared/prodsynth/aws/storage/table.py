"""DynamoDB items by their `id`, within the service's batch and page limits."""

import random
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from prodsynth.aws.clients import client
from prodsynth.work.spread import batches

R = TypeVar("R")
Item = dict[str, Any]  # in DynamoDB's typed form

GETS_PER_BATCH = 100
WRITES_PER_BATCH = 25
CALLS_AT_ONCE = 8  # a client keeps ten connections
MAX_STALLS = 8


class Throttled(RuntimeError):
    pass


class Segment(NamedTuple):
    """One of several parts of a table that are scanned side by side."""

    number: int
    total: int


def key_of(item_id: str) -> Item:
    return {"id": {"S": item_id}}


@dataclass(frozen=True)
class Table:
    name: str

    def get(self, ids: Iterable[str], **options: Any) -> Iterator[Item]:
        def get_batch(dynamodb: Any, keys: Sequence[Item]) -> list[Item]:
            pending, found = _Pending(keys), []
            while pending.requests:
                request = {"Keys": pending.requests, "ConsistentRead": True, **options}
                response = dynamodb.batch_get_item(RequestItems={self.name: request})
                found += response["Responses"].get(self.name, [])
                pending.retry(response.get("UnprocessedKeys", {}).get(self.name, {}).get("Keys", []))
            return found

        keys = [key_of(item_id) for item_id in dict.fromkeys(ids)]
        for wave in batches(batches(keys, GETS_PER_BATCH), CALLS_AT_ONCE):  # which bounds the items in memory
            yield from chain.from_iterable(_overlapped(get_batch, wave))

    def write(self, items: Iterable[Item] = (), deleted: Iterable[str] = ()) -> None:
        def write_batch(dynamodb: Any, writes: Sequence[Item]) -> None:
            pending = _Pending(writes)
            while pending.requests:
                response = dynamodb.batch_write_item(RequestItems={self.name: pending.requests})
                pending.retry(response.get("UnprocessedItems", {}).get(self.name, []))

        requests: list[Item] = [{"PutRequest": {"Item": item}} for item in items]
        requests += [{"DeleteRequest": {"Key": key_of(item_id)}} for item_id in deleted]
        _overlapped(write_batch, batches(requests, WRITES_PER_BATCH))

    def pages(
        self, after: str | None = None, prefix: str = "", segment: Segment | None = None
    ) -> Iterator[tuple[list[Item], str | None]]:
        """Scan. Each page comes with the id to resume after, which is None on the last."""
        only = {"FilterExpression": "begins_with(id, :p)", "ExpressionAttributeValues": {":p": {"S": prefix}}}
        part = {"Segment": segment.number, "TotalSegments": segment.total} if segment else {}
        while True:
            start = {"ExclusiveStartKey": key_of(after)} if after else {}
            response = client("dynamodb").scan(
                TableName=self.name, ConsistentRead=True, **start, **part, **(only if prefix else {})
            )
            after = response["LastEvaluatedKey"]["id"]["S"] if "LastEvaluatedKey" in response else None
            yield response["Items"], after
            if after is None:
                return

    def scan(self) -> Iterator[Item]:
        return (item for items, _ in self.pages() for item in items)


def _overlapped(send: Callable[[Any, Sequence[Item]], R], requests: Sequence[Sequence[Item]]) -> list[R]:
    """No call is still under way when this returns or raises, so none outlives its worker's lease."""
    if len(requests) < 2:
        return [send(client("dynamodb"), one) for one in requests]
    with ThreadPoolExecutor(CALLS_AT_ONCE) as threads:
        # The client is this thread's, as another would not know the endpoint.
        return list(threads.map(partial(send, client("dynamodb")), requests))


@dataclass
class _Pending:
    """The part of a batch that DynamoDB has yet to process."""

    requests: Sequence[Item]
    stalls: int = 0

    def retry(self, unprocessed: Sequence[Item]) -> None:
        self.stalls = self.stalls + 1 if len(unprocessed) == len(self.requests) else 0
        if self.stalls > MAX_STALLS:
            raise Throttled(f"DynamoDB left {len(unprocessed)} items unprocessed {self.stalls} times")
        if unprocessed:
            time.sleep(random.uniform(0, 0.025 * 2**self.stalls))
        self.requests = unprocessed
