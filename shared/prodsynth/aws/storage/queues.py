"""The messages between stages, and sending them.

After `store_offers` a message names rows and carries no data, so a late or repeated one does no harm.
"""

import base64
import uuid
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from prodsynth.aws.clients import client
from prodsynth.aws.storage import codec
from prodsynth.records import Offer, OfferRef, Record, Visit

T = TypeVar("T")

NAMES_PER_MESSAGE = 500
MAX_MESSAGE_BYTES = 256 * 1024  # for all of a call too
MESSAGES_PER_CALL = 10

# A lane is a FIFO message group. A row always falls in the same lane, so changing these needs empty queues.
LANES_PER_MERCHANT = 4
PRODUCT_LANES = 8
CLUSTER_LANES = 4  # these only set how many workers there are, and a row may come in any


class OffersMessage(Record, frozen=True):
    id: str
    feed: str
    version: int
    offers: tuple[Offer, ...] = ()
    withdrawn: tuple[OfferRef, ...] = ()
    revisit: tuple[OfferRef, ...] = ()  # stored offers whose pages a stack of format 1 had postponed
    visits: tuple[tuple[OfferRef, Visit], ...] = ()


class FetchMessage(Record, frozen=True):
    worker: int | None = None  # that has pages waiting; none in format 1
    revisit: tuple[OfferRef, ...] = ()  # as in an OffersMessage


class RefsMessage(Record, frozen=True):
    id: str
    refs: tuple[OfferRef, ...]


class ProductsMessage(Record, frozen=True):
    product_ids: tuple[str, ...]


class MessageTooLarge(ValueError):
    pass


class NotSent(RuntimeError):
    pass


def new_id() -> str:
    return uuid.uuid4().hex


def offer_lane(ref: OfferRef) -> str:
    merchant, offer_id = ref
    return f"{zlib.crc32(merchant.encode())}-{zlib.crc32(offer_id.encode()) % LANES_PER_MERCHANT}"


def product_lane(product_id: str) -> str:
    return str(zlib.crc32(product_id.encode()) % PRODUCT_LANES)


def cluster_lane(ref: OfferRef) -> str:
    return str(zlib.crc32(offer_lane(ref).encode()) % CLUSTER_LANES)


def only_lane(_: object) -> str:
    return "all"


def parse_message(body: str, kind: type[T]) -> T:
    return codec.decode(base64.b64decode(body, validate=True), kind)


def refs_in(bodies: Iterable[str]) -> set[OfferRef]:
    return {ref for body in bodies for ref in parse_message(body, RefsMessage).refs}


def product_ids_in(bodies: Iterable[str]) -> set[str]:
    return {product_id for body in bodies for product_id in parse_message(body, ProductsMessage).product_ids}


@dataclass(frozen=True)
class Queue:
    url: str
    has_one_lane: bool = False  # and so one worker

    def send_later(self, seconds: int, message: Record) -> None:
        """For a standard queue, as a FIFO queue cannot delay one message."""
        client("sqs").send_message(QueueUrl=self.url, MessageBody=_body(message), DelaySeconds=seconds)

    def send_all(
        self, items: Iterable[T], lane_of: Callable[[T], str], wrap: Callable[[tuple[T, ...]], Record]
    ) -> None:
        entries: list[dict[str, str]] = []
        for lane, some in _by_lane(items, only_lane if self.has_one_lane else lane_of):
            for body in _bodies(some, wrap):
                size = len(body) + sum(len(entry["MessageBody"]) for entry in entries)
                if len(entries) == MESSAGES_PER_CALL or size > MAX_MESSAGE_BYTES:
                    self._send(entries)
                    entries = []
                name = new_id()
                entries.append(
                    {"Id": name, "MessageDeduplicationId": name, "MessageGroupId": lane, "MessageBody": body}
                )
        if entries:
            self._send(entries)

    def send_refs(self, refs: Iterable[OfferRef], lane_of: Callable[[OfferRef], str] = offer_lane) -> None:
        self.send_all(refs, lane_of, lambda batch: RefsMessage(new_id(), batch))

    def depth(self, *, with_delayed: bool = True) -> int:
        """Messages that wait or are being worked on."""
        names = ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"]
        names += ["ApproximateNumberOfMessagesDelayed"] if with_delayed else []
        counts = client("sqs").get_queue_attributes(QueueUrl=self.url, AttributeNames=names)["Attributes"]
        return sum(int(counts[name]) for name in names)

    def _send(self, entries: list[dict[str, str]]) -> None:
        # The call succeeds even where its messages are refused.
        if failed := client("sqs").send_message_batch(QueueUrl=self.url, Entries=entries).get("Failed"):
            raise NotSent(f"SQS refused {len(failed)} of {len(entries)} messages: {failed[0]['Code']}")


def fits_a_message(item: object) -> bool:
    return len(codec.encode(item)) < MAX_MESSAGE_BYTES * 0.7  # which leaves room for base64 and the envelope


def _by_lane(items: Iterable[T], lane_of: Callable[[T], str]) -> Iterator[tuple[str, tuple[T, ...]]]:
    lanes: defaultdict[str, list[T]] = defaultdict(list)
    for item in items:
        lane = lane_of(item)
        lanes[lane].append(item)
        if len(lanes[lane]) >= NAMES_PER_MESSAGE:
            yield lane, tuple(lanes.pop(lane))
    yield from ((lane, tuple(rest)) for lane, rest in lanes.items())


def _body(message: Record) -> str:
    # Base64, because SQS refuses some characters that merchants send.
    return base64.b64encode(codec.encode(message)).decode()


def _bodies(items: tuple[T, ...], wrap: Callable[[tuple[T, ...]], Record]) -> Iterator[str]:
    """The items as one message, or as several where one would be too large."""
    body = _body(wrap(items))
    if len(body) <= MAX_MESSAGE_BYTES:
        yield body
    elif len(items) > 1:
        yield from _bodies(items[: len(items) // 2], wrap)
        yield from _bodies(items[len(items) // 2 :], wrap)
    else:
        raise MessageTooLarge(f"one item takes {len(body)} bytes as a message")
