"""Clients for S3, DynamoDB and SQS that keep their data in a folder, as moto's would fill the measured process."""

import io
import marshal
import os
import sqlite3
import threading
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Self
from unittest import mock

from botocore.exceptions import ClientError
from prices import item_bytes

from prodsynth.aws.clients import client

PAGE_BYTES = 1 << 20

requests: Counter[str] = Counter()  # by service, in this process


class FolderS3:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get_object(self, Bucket: str, Key: str) -> dict[str, Any]:
        requests["s3"] += 1
        path = self._folder / Bucket / Key
        if not path.is_file():
            raise ClientError({"Error": {"Code": "NoSuchKey"}}, "GetObject")
        return {"Body": io.BytesIO(path.read_bytes()), "ETag": str(path.stat().st_mtime_ns), "Metadata": {}}

    def put_object(self, Bucket: str, Key: str, Body: bytes | BinaryIO, **conditions: str) -> None:
        requests["s3"] += 1
        path = self._folder / Bucket / Key
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = self._folder / f"draft-{os.getpid()}"
        draft.write_bytes(Body if isinstance(Body, bytes) else Body.read())
        draft.replace(path)

    def delete_object(self, Bucket: str, Key: str) -> None:
        requests["s3"] += 1
        (self._folder / Bucket / Key).unlink(missing_ok=True)

    def upload_file(self, path: str, bucket: str, key: str, **options: Any) -> None:
        self.put_object(bucket, key, Path(path).read_bytes())

    def get_paginator(self, operation: str) -> Self:
        return self

    def paginate(self, Bucket: str, Prefix: str) -> Iterator[dict[str, Any]]:
        requests["s3"] += 1
        root = self._folder / Bucket
        keys = sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file())
        yield {"Contents": [{"Key": key} for key in keys if key.startswith(Prefix)]}


class FolderDynamoDB:
    def __init__(self, folder: Path) -> None:
        self._database = sqlite3.connect(
            folder / "tables.sqlite", timeout=60, isolation_level=None, check_same_thread=False
        )
        self._database.executescript(
            "PRAGMA synchronous = OFF; PRAGMA journal_mode = WAL;"
            "CREATE TABLE IF NOT EXISTS items (name, id, size, item, PRIMARY KEY (name, id))"
        )

    def batch_write_item(self, RequestItems: dict[str, list[Any]]) -> dict[str, Any]:
        self._database.execute("BEGIN IMMEDIATE")
        for name, writes in RequestItems.items():
            items = (write["PutRequest"]["Item"] for write in writes if "PutRequest" in write)
            rows = ((name, item["id"]["S"], item_bytes(item), marshal.dumps(item)) for item in items)
            self._database.executemany("REPLACE INTO items VALUES (?, ?, ?, ?)", rows)
            gone = ((name, write["DeleteRequest"]["Key"]["id"]["S"]) for write in writes if "DeleteRequest" in write)
            self._database.executemany("DELETE FROM items WHERE name = ? AND id = ?", gone)
        self._database.execute("COMMIT")
        return {}

    def batch_get_item(self, RequestItems: dict[str, Any]) -> dict[str, Any]:
        requests["dynamodb"] += 1
        [(name, request)] = RequestItems.items()
        query = "SELECT item FROM items WHERE name = ? AND id = ?"
        rows = (row for key in request["Keys"] for row in self._database.execute(query, (name, key["id"]["S"])))
        return {"Responses": {name: [marshal.loads(item) for (item,) in rows]}}

    def put_item(self, TableName: str, Item: dict[str, Any], **condition: Any) -> None:
        """For leases, none of which runs out here."""
        row = TableName, Item["id"]["S"], Item["holder"]["S"]
        if not self._database.execute("INSERT OR IGNORE INTO items VALUES (?, ?, 0, ?)", row).rowcount:
            raise ClientError({"Error": {"Code": "ConditionalCheckFailedException"}}, "PutItem")

    def delete_item(self, TableName: str, Key: dict[str, Any], **condition: Any) -> None:
        row = TableName, Key["id"]["S"], condition["ExpressionAttributeValues"][":holder"]["S"]
        self._database.execute("DELETE FROM items WHERE name = ? AND id = ? AND item = ?", row)

    def scan(self, TableName: str, ExclusiveStartKey: Any = None, **options: Any) -> dict[str, Any]:
        """A filter is ignored, as the table holds one kind of row."""
        requests["dynamodb"] += 1
        after = ExclusiveStartKey["id"]["S"] if ExclusiveStartKey else ""
        query = "SELECT size, item FROM items WHERE name = ? AND id > ? AND rowid % ? = ? ORDER BY id"
        segment = options.get("TotalSegments", 1), options.get("Segment", 0)
        items, total = [], 0
        for size, item in self._database.execute(query, (TableName, after, *segment)):
            items.append(marshal.loads(item))
            if (total := total + size) >= PAGE_BYTES:
                return {"Items": items, "LastEvaluatedKey": {"id": items[-1]["id"]}}
        return {"Items": items}


class DroppingSQS:
    def send_message_batch(self, **messages: Any) -> dict[str, Any]:
        requests["sqs"] += 1
        return {}


class Remote:
    """A stand-in that several threads may call, and whose calls each take a while."""

    def __init__(self, stand_in: object, seconds: float) -> None:
        self._stand_in, self._seconds, self._lock = stand_in, seconds, threading.Lock()

    def __getattr__(self, operation: str) -> Any:
        def call(*args: Any, **request: Any) -> Any:
            time.sleep(self._seconds)
            with self._lock:
                return getattr(self._stand_in, operation)(*args, **request)

        return call


@contextmanager
def kept_in(folder: Path, latencies: Mapping[str, float] = {}) -> Iterator[None]:
    """Inside, prodsynth's clients are the stand-ins. `latencies` are seconds for each call, by service."""
    stand_ins = {"s3": FolderS3(folder), "dynamodb": FolderDynamoDB(folder), "sqs": DroppingSQS()}
    clients = {service: Remote(one, latencies.get(service, 0)) for service, one in stand_ins.items()}
    client.cache_clear()
    with mock.patch("prodsynth.aws.clients._new_client", lambda service, endpoint: clients[service]):
        yield
    client.cache_clear()
