"""Pages of product ids from the products table's two indexes."""

import base64
import heapq
from itertools import islice
from typing import NamedTuple, TypeVar

import msgspec

from prodsynth.aws.clients import client
from prodsynth.aws.storage.products import CHANGE_SHARDS, category_key
from prodsynth.aws.storage.table import Item, Table, key_of
from prodsynth.errors import InputError

T = TypeVar("T")

MAX_ID_BYTES = 1024  # DynamoDB's limit for a sort key


class IdPage(NamedTuple):
    ids: list[str]
    cursor: str | None


def is_storable(product_id: str) -> bool:
    return 0 < len(product_id.encode(errors="replace")) <= MAX_ID_BYTES


def in_category(table: Table, category: str, limit: int, cursor: str | None) -> IdPage:
    partition = {"S": category_key(category)}
    after = _open(cursor, str) if cursor else None
    if after is not None and not is_storable(after):
        raise _bad_cursor()
    start = key_of(after) | {"category": partition} if after else None
    keys = _query(table, "by_category", "category = :category", {":category": partition}, start, limit + 1)
    ids = [key["id"]["S"] for key in keys]
    return IdPage(ids[:limit], _seal(ids[limit - 1]) if len(ids) > limit else None)


def changed_since(table: Table, since: str, limit: int, cursor: str | None) -> IdPage:
    """Oldest change first. The cursor holds a place in each shard, as many rows can share a millisecond."""
    places = _open(cursor, dict[str, tuple[str, str]]) if cursor else {}
    if any(at < since or not (is_storable(at) and is_storable(last)) for at, last in places.values()):
        raise _bad_cursor()
    shards = [_changes(table, shard, since, places.get(shard), limit + 1) for shard in CHANGE_SHARDS]
    keys = list(islice(heapq.merge(*shards, key=lambda key: key["updated_at"]["S"]), limit + 1))
    places |= {key["change_shard"]["S"]: (key["updated_at"]["S"], key["id"]["S"]) for key in keys[:limit]}
    return IdPage([key["id"]["S"] for key in keys[:limit]], _seal(places) if len(keys) > limit else None)


def _changes(table: Table, shard: str, since: str, after: tuple[str, str] | None, count: int) -> list[Item]:
    start = key_of(after[1]) | {"change_shard": {"S": shard}, "updated_at": {"S": after[0]}} if after else None
    values = {":shard": {"S": shard}, ":since": {"S": since}}
    return _query(table, "by_change", "change_shard = :shard AND updated_at >= :since", values, start, count)


def _query(table: Table, index: str, condition: str, values: Item, start: Item | None, count: int) -> list[Item]:
    keys: list[Item] = []
    while len(keys) < count:
        response = client("dynamodb").query(
            TableName=table.name,
            IndexName=index,
            KeyConditionExpression=condition,
            ExpressionAttributeValues=values,
            Limit=count - len(keys),
            **({"ExclusiveStartKey": start} if start else {}),
        )
        keys += response["Items"]
        if not (start := response.get("LastEvaluatedKey")):
            break
    return keys


def _seal(place: object) -> str:
    return base64.urlsafe_b64encode(msgspec.json.encode(place)).decode().rstrip("=")


def _open(cursor: str, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(base64.urlsafe_b64decode(cursor + "=="), type=kind)
    except (ValueError, msgspec.DecodeError) as error:
        raise _bad_cursor() from error


def _bad_cursor() -> InputError:
    return InputError("the cursor is not one that this listing gave")
