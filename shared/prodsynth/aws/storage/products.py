"""The products table. Its plain attributes are for users' own queries; `body` holds the whole record."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from prodsynth.aws.storage import codec
from prodsynth.aws.storage.bucket import Bucket
from prodsynth.aws.storage.documents import pack_body, unpack_body
from prodsynth.aws.storage.table import Item, Table, key_of
from prodsynth.records import Listing, Product, Record

MAX_PLAIN_BYTES = 300_000
MAX_CATEGORY_BYTES = 2048  # DynamoDB's limit for a partition key
# One partition takes about 1,000 writes a second, so the index of changes is spread over a few.
CHANGE_SHARDS = ("0", "1", "2", "3")


class ProductEntry(Record, frozen=True):
    id: str
    status: Literal["active", "merged", "in_catalog", "withdrawn"]
    product: Product | None = None
    moved_to: str | None = None
    last_offers: tuple[Listing, ...] = ()  # of a retired id, so that a verdict on it can still find them


@dataclass(frozen=True)
class Products:
    table: Table
    overflow: Bucket

    def get(self, ids: Iterable[str]) -> dict[str, ProductEntry]:
        return {item["id"]["S"]: self._entry(item) for item in self.table.get(ids)}

    def get_dated(self, ids: Iterable[str]) -> Iterator[tuple[ProductEntry, str]]:
        """Each entry with the time of its last change, in no particular order."""
        return ((self._entry(item), item["updated_at"]["S"]) for item in self.table.get(ids))

    def scan(self) -> Iterator[ProductEntry]:
        return map(self._entry, self.table.scan())

    def put_changed(self, entries: Sequence[ProductEntry]) -> int:
        stored = self.table.get(
            (entry.id for entry in entries), ProjectionExpression="id, #d", ExpressionAttributeNames={"#d": "digest"}
        )
        digests = {item["id"]["S"]: item["digest"]["S"] for item in stored}
        changed = [entry for entry in entries if digests.get(entry.id) != codec.digest(entry)]
        self.table.write(map(self._item, changed))
        return len(changed)

    def _entry(self, item: Item) -> ProductEntry:
        return unpack_body(item, self.overflow, ProductEntry)

    def _item(self, entry: ProductEntry) -> Item:
        item = key_of(entry.id) | {
            "format": {"N": str(codec.FORMAT)},
            "status": {"S": entry.status},
            "digest": {"S": codec.digest(entry)},
            "updated_at": {"S": timestamp(datetime.now(UTC))},
            "change_shard": {"S": CHANGE_SHARDS[zlib.crc32(entry.id.encode()) % len(CHANGE_SHARDS)]},
        }
        if entry.moved_to:
            item["moved_to"] = {"S": entry.moved_to}
        if entry.product:
            item |= _plain_attributes(entry.product)
        return item | pack_body(codec.encode(entry), self.overflow, f"overflow/product/{entry.id}")


def timestamp(moment: datetime) -> str:
    """Of one length and one zone, so that it sorts as text."""
    return moment.astimezone(UTC).isoformat(timespec="milliseconds")


def category_key(category: str) -> str:
    """The category itself, unless DynamoDB would refuse it as an index key."""
    return category if 0 < len(category.encode()) <= MAX_CATEGORY_BYTES else f"#{codec.digest(category)}"


def _plain_attributes(product: Product) -> Item:
    plain: Item = {"category": {"S": category_key(product.category)}, "offer_count": {"N": str(len(product.offers))}}
    plain["ready"] = {"BOOL": product.ready}
    texts = [product.title, *product.attributes, *product.attributes.values()]
    if sum(len(text.encode()) + 4 for text in texts) <= MAX_PLAIN_BYTES:
        plain["title"] = {"S": product.title}
        plain["attributes"] = {"M": {name: {"S": value} for name, value in product.attributes.items()}}
    return plain
