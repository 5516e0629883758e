"""Counts what AWS would bill for the work of a stack on moto."""

import gc
import json
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest import mock

from botocore.client import BaseClient
from moto.core.botocore_stubber import BotocoreStubber
from prices import GB, cpu_gb_seconds, item_bytes, queue_requests, read_units
from table_bill import TableBill

from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.local.emulator.template import find_template, translate

Usage = defaultdict[tuple[str, str, str], float]  # by service, unit, and the table or function

# Assumed. Calls count as made one after another, even where a handler overlaps them.
LATENCY_SECONDS = {"dynamodb": 0.020, "s3": 0.040, "sqs": 0.020}
BYTES_A_SECOND = 30e6
LOG_BYTES_AN_INVOCATION = 400  # Lambda's own START, END and REPORT lines
LOG_BYTES_A_LINE = 26

S3_WRITES = ("PutObject", "ListObjectsV2", "CreateMultipartUpload", "UploadPart", "CompleteMultipartUpload")


class Meter:
    def __init__(self, stack: MotoStack) -> None:
        self._stack = stack
        tables = translate(find_template(), {}).properties("AWS::DynamoDB::Table")
        self._tables = {stack.ref(name): (name, TableBill(properties)) for name, properties in tables.items()}
        self._lock = threading.Lock()
        self._moto_seconds = 0.0
        self._stored: Counter[str] = Counter()
        self.usage: Usage = defaultdict(float)
        self.metrics: set[str] = set()

    @contextmanager
    def running(self) -> Iterator[None]:
        call, answer, invoke = BaseClient._make_api_call, BotocoreStubber.__call__, self._stack.lambdas.invoke
        one_at_a_time = threading.RLock()

        def counted_call(client: Any, operation: str, request: dict[str, Any]) -> Any:
            response: dict[str, Any] = {}
            try:
                response = call(client, operation, dict(request))  # botocore replaces the body
                return response
            finally:  # a refused request is billed too
                self._count(client.meta.service_model.service_name, operation, request, response)

        def timed_answer(*args: Any, **kwargs: Any) -> Any:
            start = time.thread_time()
            try:
                return answer(*args, **kwargs)
            finally:
                if kwargs["event_name"].split(".")[1] != "lambda":  # that one holds a handler's own time
                    with self._lock:
                        self._moto_seconds += time.thread_time() - start

        def timed_invoke(function: str, event: Any) -> Any:
            with one_at_a_time, self._invocation(function):
                return invoke(function, event)

        with (
            mock.patch.object(BaseClient, "_make_api_call", counted_call),
            mock.patch.object(BotocoreStubber, "__call__", timed_answer),
            mock.patch.object(self._stack.lambdas, "invoke", timed_invoke),
        ):
            yield

    def take(self) -> Usage:
        """What was used since the last call, with a month of the storage that it added."""
        for name, table in self._tables.values():
            stored = table.stored_bytes()
            added, self._stored[name] = (stored - self._stored[name]) / GB, stored
            self.usage["DynamoDB", "GB-months", name] += added
            self.usage["DynamoDB", "GB-months of point-in-time recovery", name] += added * table.has_recovery
        usage, self.usage = self.usage, defaultdict(float)
        return usage

    @contextmanager
    def _invocation(self, function: str) -> Iterator[None]:
        lambdas = self._stack.lambdas
        lambdas.log.clear()
        gc.freeze()  # or the handler would pay for collections that walk moto's data
        start = time.process_time() - self._moto_seconds
        yield
        seconds = time.process_time() - self._moto_seconds - start
        gc.unfreeze()
        memory_mb, lines = lambdas.functions[function].memory_mb, [line for _, line in lambdas.log]
        logged = LOG_BYTES_AN_INVOCATION + sum(len(line.encode()) + LOG_BYTES_A_LINE for line in lines)
        self.usage["Lambda", "GB-seconds of CPU", function] += cpu_gb_seconds(seconds, memory_mb)
        self.usage["Lambda", "invocations", function] += 1
        self.usage["CloudWatch", "GB of logs, kept a month", function] += logged / GB
        for record in (json.loads(line) for line in lines if line.startswith('{"_aws"')):
            self.metrics.update(m["Name"] for group in record["_aws"]["CloudWatchMetrics"] for m in group["Metrics"])

    def _count(self, service: str, operation: str, request: dict[str, Any], response: dict[str, Any]) -> None:
        if service not in LATENCY_SECONDS:
            return
        function = self._stack.lambdas.running
        with self._lock:
            count = {"dynamodb": self._count_dynamodb, "s3": self._count_s3, "sqs": self._count_sqs}[service]
            size = count(operation, request, response)
            if function:
                gigabytes = self._stack.lambdas.functions[function].memory_mb / 1024
                seconds = LATENCY_SECONDS[service] + size / BYTES_A_SECOND
                self.usage["Lambda", "GB-seconds of waiting for AWS", function] += seconds * gigabytes

    # Each of these returns the bytes that moved.

    def _count_s3(self, operation: str, request: dict[str, Any], response: dict[str, Any]) -> int:
        folder = request.get("Key", request.get("Prefix", "")).partition("/")[0] + "/"
        written = len(request.get("Body", b""))
        if operation in S3_WRITES:
            self.usage["S3", "writes and lists", folder] += 1
            self.usage["S3", "GB-months", folder] += written / GB  # the buckets keep old versions
        elif operation in ("GetObject", "HeadObject"):
            self.usage["S3", "reads", folder] += 1
        elif not operation.startswith("DeleteObject"):
            raise NotImplementedError(f"S3's {operation} has no price here")
        return written + int(response.get("ContentLength", 0))

    def _count_sqs(self, operation: str, request: dict[str, Any], response: dict[str, Any]) -> int:
        messages = [request, *request.get("Entries", ()), *response.get("Messages", ())]
        size = sum(len(message.get("MessageBody", message.get("Body", ""))) for message in messages)
        # The local poller's empty receives and its questions are not Lambda's.
        if size or operation.startswith(("DeleteMessage", "ChangeMessage")):
            kind = "FIFO" if request["QueueUrl"].endswith(".fifo") else "standard"
            self.usage["SQS", f"{kind} requests", operation] += queue_requests(size)
        return size

    def _count_dynamodb(self, operation: str, request: dict[str, Any], response: dict[str, Any]) -> int:
        items = [*response.get("Items", ()), *(i for found in response.get("Responses", {}).values() for i in found)]
        size = sum(map(item_bytes, items))
        for table_name, part in (request.get("RequestItems") or {request["TableName"]: request}).items():
            name, table = self._tables[table_name]
            reads = writes = 0.0
            match operation:
                case "GetItem" | "BatchGetItem":
                    keys = part.get("Keys") or [part["Key"]]
                    reads = sum(table.read(key, part.get("ConsistentRead", False)) for key in keys)
                case "Scan" | "Query":
                    reads = read_units(size, part.get("ConsistentRead", False))
                case "PutItem":
                    writes = table.put(part["Item"])
                case "DeleteItem":
                    writes = table.delete(part["Key"])
                case "UpdateItem":
                    writes = table.put(response.get("Attributes") or part["Key"])
                case "BatchWriteItem":
                    puts = [write["PutRequest"]["Item"] for write in part if "PutRequest" in write]
                    deletes = [write["DeleteRequest"]["Key"] for write in part if "DeleteRequest" in write]
                    writes = sum(map(table.put, puts)) + sum(map(table.delete, deletes))
                    size += sum(map(item_bytes, puts))
                case _:
                    raise NotImplementedError(f"DynamoDB's {operation} has no price here")
            self.usage["DynamoDB", "read units", name] += reads
            self.usage["DynamoDB", "write units", name] += writes
        return size
