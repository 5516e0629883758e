"""Typed records in a table: compressed, and moved to S3 when they outgrow an item."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from prodsynth.aws.storage import codec
from prodsynth.aws.storage.bucket import Bucket
from prodsynth.aws.storage.table import Item, Segment, Table, key_of

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

# Well under DynamoDB's 400 KB: past this an S3 request costs less than the write units.
MAX_BODY_BYTES = 64_000


class Stored(NamedTuple, Generic[T]):
    value: T
    written_by: str
    overflowed: bool

    def may_be_from(self, message: str) -> bool:
        # A crash can come between writing a body to S3 and writing its item.
        return self.overflowed or self.written_by == message


def pack_body(content: bytes, overflow: Bucket, key: str) -> Item:
    if len(content) <= MAX_BODY_BYTES:
        return {"body": {"B": content}}
    overflow.write_bytes(key, content)
    return {"overflow": {"S": key}}


def unpack_body(item: Item, overflow: Bucket, kind: type[T]) -> T:
    return codec.decode(item["body"]["B"] if "body" in item else overflow.read_bytes(item["overflow"]["S"]), kind)


@dataclass(frozen=True)
class Documents(Generic[K, T]):
    table: Table
    overflow: Bucket
    prefix: str
    kind: type[T]

    def get(self, keys: Iterable[K]) -> dict[K, T]:
        return {key: stored.value for key, stored in self.get_stored(keys).items()}

    def get_stored(self, keys: Iterable[K]) -> dict[K, Stored[T]]:
        by_id = {self._id(key): key for key in keys}
        return {
            by_id[item["id"]["S"]]: Stored(
                self._value(item), item.get("written_by", {}).get("S", ""), "overflow" in item
            )
            for item in self.table.get(by_id)
        }

    def put(self, values: Mapping[K, T | None], written_by: str = "") -> None:
        """Store the values; None deletes."""
        self.table.write(
            [self._item(key, value, written_by) for key, value in values.items() if value is not None],
            [self._id(key) for key, value in values.items() if value is None],
        )

    def put_changed(self, values: Mapping[K, T], stored: Mapping[K, Stored[T]], message: str) -> list[K]:
        """Store what differs, and return the keys that the next stage must hear of.

        Those include what an earlier delivery of the same message wrote, as it may have crashed before telling.
        """
        changed = {key: value for key, value in values.items() if key not in stored or stored[key].value != value}
        self.put(changed, message)
        return [key for key in values if key in changed or stored[key].may_be_from(message)]

    def pages(self, after: str | None = None, segment: Segment | None = None) -> Iterator[tuple[list[T], str | None]]:
        for items, last in self.table.pages(after, f"{self.prefix}/", segment):
            yield [self._value(item) for item in items], last

    def scan(self, segment: Segment | None = None) -> Iterator[T]:
        return (value for values, _ in self.pages(segment=segment) for value in values)

    def _id(self, key: K) -> str:
        # A digest, because merchants' ids can be longer than a DynamoDB key.
        return f"{self.prefix}/{codec.digest(key)}"

    def _item(self, key: K, value: T, written_by: str) -> Item:
        item_id = self._id(key)
        writer = {"written_by": {"S": written_by}} if written_by else {}
        return key_of(item_id) | writer | pack_body(codec.encode(value), self.overflow, f"overflow/{item_id}")

    def _value(self, item: Item) -> T:
        return unpack_body(item, self.overflow, self.kind)
