"""The messages between stages, and sending them.

After the first hop a message names rows and carries no data, so a late or repeated one does no harm.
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
from prodsynth.records import Offer, OfferRef, Record

T = TypeVar("T")

NAMES_PER_MESSAGE = 500
MAX_MESSAGE_BYTES = 256 * 1024

# A lane is a FIFO message group. A row always falls in the same lane, so changing these needs empty queues.
LANES_PER_MERCHANT = 4
PRODUCT_LANES = 8


class OffersMessage(Record, frozen=True):
    id: str
    feed: str
    version: int
    offers: tuple[Offer, ...] = ()
    withdrawn: tuple[OfferRef, ...] = ()
    revisit: tuple[OfferRef, ...] = ()  # stored offers whose pages were postponed
    since: float = 0.0  # when they first were, in seconds since the epoch


class RefsMessage(Record, frozen=True):
    id: str
    refs: tuple[OfferRef, ...]


class ProductsMessage(Record, frozen=True):
    product_ids: tuple[str, ...]


class MessageTooLarge(ValueError):
    pass


def new_id() -> str:
    return uuid.uuid4().hex


def offer_lane(ref: OfferRef) -> str:
    merchant, offer_id = ref
    return f"{zlib.crc32(merchant.encode())}-{zlib.crc32(offer_id.encode()) % LANES_PER_MERCHANT}"


def product_lane(product_id: str) -> str:
    return str(zlib.crc32(product_id.encode()) % PRODUCT_LANES)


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

    def send(self, lane: str, items: tuple[T, ...], wrap: Callable[[tuple[T, ...]], Record]) -> None:
        for body in _bodies(items, wrap):
            client("sqs").send_message(
                QueueUrl=self.url, MessageBody=body, MessageGroupId=lane, MessageDeduplicationId=new_id()
            )

    def send_later(self, seconds: int, items: tuple[T, ...], wrap: Callable[[tuple[T, ...]], Record]) -> None:
        for body in _bodies(items, wrap):
            client("sqs").send_message(QueueUrl=self.url, MessageBody=body, DelaySeconds=seconds)

    def send_all(
        self,
        items: Iterable[T],
        lane_of: Callable[[T], str],
        wrap: Callable[[tuple[T, ...]], Record],
        cost: Callable[[T], int] = lambda item: 1,
    ) -> None:
        lanes: defaultdict[str, list[T]] = defaultdict(list)
        spent: defaultdict[str, int] = defaultdict(int)
        for item in items:
            lane = lane_of(item)
            lanes[lane].append(item)
            spent[lane] += cost(item)
            if spent[lane] >= NAMES_PER_MESSAGE:
                self.send(lane, tuple(lanes.pop(lane)), wrap)
                del spent[lane]
        for lane, rest in lanes.items():
            self.send(lane, tuple(rest), wrap)

    def send_refs(self, refs: Iterable[OfferRef], lane_of: Callable[[OfferRef], str] = offer_lane) -> None:
        self.send_all(refs, lane_of, lambda batch: RefsMessage(new_id(), batch))

    def depth(self) -> int:
        """Messages that wait or are being worked on."""
        names = ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"]
        counts = client("sqs").get_queue_attributes(QueueUrl=self.url, AttributeNames=names)["Attributes"]
        return sum(int(counts[name]) for name in names)


def _bodies(items: tuple[T, ...], wrap: Callable[[tuple[T, ...]], Record]) -> Iterator[str]:
    """The items as one message, or as several where one would be too large."""
    # Base64, because SQS refuses some characters that merchants send.
    body = base64.b64encode(codec.encode(wrap(items))).decode()
    if len(body) <= MAX_MESSAGE_BYTES:
        yield body
    elif len(items) > 1:
        yield from _bodies(items[: len(items) // 2], wrap)
        yield from _bodies(items[len(items) // 2 :], wrap)
    else:
        raise MessageTooLarge(f"one item takes {len(body)} bytes as a message")
