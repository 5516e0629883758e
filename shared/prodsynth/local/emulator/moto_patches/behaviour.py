"""Patches that make moto act as AWS does, in one process."""

import json
import logging
import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any
from unittest import mock
from urllib.parse import urlsplit

from moto.awslambda.models import LambdaFunction
from moto.core.botocore_stubber import BotocoreStubber
from moto.core.common_models import BaseModel
from moto.dynamodb.exceptions import MockValidationException
from moto.dynamodb.responses import DynamoHandler
from moto.s3.models import FakeKey
from moto.sqs.models import DEDUPLICATION_TIME_IN_SECONDS, Message, Queue, SQSBackend
from moto.stepfunctions import models as stepfunctions
from moto.stepfunctions.parser.asl.component.common.retry import retrier_decl
from moto.stepfunctions.parser.models import StepFunctionsParserBackend, stepfunctions_parser_backends

from prodsynth.aws.clients import LOOPBACK_HOSTS
from prodsynth.errors import ProdsynthError
from prodsynth.local.emulator.moto_patches.wrapping import Patch, wrap

Invoke = Callable[[str, Any], Any]  # function name, event -> result

REQUEST_LOCK = threading.RLock()

_MOST_WRITES_PER_BATCH = 25


def behaviour_patches(invoke: Invoke) -> list[Patch]:
    return [
        _run_handlers_in_process(invoke),
        _serve_one_request_at_a_time(),
        _refuse_other_endpoints(),
        _deploy_executable_state_machines(),
        _name_executions(),
        _retry_states_without_waiting(),
        _keep_state_errors_off_the_terminal(),
        _remember_deduplication_ids(),
        _deliver_a_group_together(),
        _limit_batch_writes(),
        _forget_deleted_objects(),
        _drop_old_versions_quietly(),
    ]


def _run_handlers_in_process(invoke: Invoke) -> Patch:
    """moto runs a function in Docker or not at all. The error type is what Retry and Catch match."""

    def invoke_lambda(function: LambdaFunction, event: Any = None) -> tuple[str, bool, str]:
        try:
            return json.dumps(invoke(function.function_name, event)), False, ""
        except Exception as error:
            return json.dumps({"errorMessage": str(error), "errorType": type(error).__name__}), True, ""

    return mock.patch.object(LambdaFunction, "_invoke_lambda", invoke_lambda)


def _serve_one_request_at_a_time() -> Patch:
    """moto is not thread-safe. An invocation takes no lock, as its handler makes requests of its own."""

    def process_request(original: Any, stubber: BotocoreStubber, request: Any) -> Any:
        url = urlsplit(request.url)
        if url.netloc.startswith("lambda.") and url.path.endswith("/invocations"):
            return original(stubber, request)
        with REQUEST_LOCK:
            return original(stubber, request)

    return wrap(BotocoreStubber, "process_request", process_request)


def _refuse_other_endpoints() -> Patch:
    """moto lets a request for an address that it doesn't know go out to the network."""

    def process_request(original: Any, stubber: BotocoreStubber, request: Any) -> Any:
        response = original(stubber, request)
        host = urlsplit(request.url).hostname
        if response is None and host not in LOOPBACK_HOSTS:
            raise ProdsynthError(f"a run on moto sends no AWS request to {host}")
        return response

    return wrap(BotocoreStubber, "process_request", process_request)


def _deploy_executable_state_machines() -> Patch:
    """moto's CloudFormation puts a state machine in the backend that doesn't execute."""
    return mock.patch.object(stepfunctions, "stepfunctions_backends", stepfunctions_parser_backends)


def _name_executions() -> Patch:
    """AWS gives an unnamed execution a UUID. moto calls it None, and so refuses a second one."""

    def start_execution(original: Any, backend: Any, arn: str, name: str | None = None, *args: Any) -> Any:
        return original(backend, arn, name or str(uuid.uuid4()), *args)

    return wrap(StepFunctionsParserBackend, "start_execution", start_execution)


def _retry_states_without_waiting() -> Patch:
    """A Retry's back-off gives AWS time to recover; here it only delays the error."""
    return mock.patch.object(retrier_decl, "time", SimpleNamespace(sleep=lambda seconds: None))


@contextmanager
def _keep_state_errors_off_the_terminal() -> Iterator[None]:
    """moto logs each failed state, even one that is caught. The execution's history has the same."""
    logger = logging.getLogger("moto.stepfunctions")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _remember_deduplication_ids() -> Patch:
    """SQS drops a repeated id for five minutes. moto forgets it with the message, which would hide lost work."""
    sent_at: dict[str, dict[tuple[str | None, str], float]] = defaultdict(dict)

    def add_message(queue: Any, message: Message) -> None:
        is_dead_letter = message.approximate_receive_count > 0
        if queue.fifo_queue and message.deduplication_id and not is_dead_letter:
            scope = message.group_id if queue.deduplication_scope == "messageGroup" else None
            seen, key, now = sent_at[queue.name], (scope, message.deduplication_id), time.monotonic()
            if key in seen and now - seen[key] < DEDUPLICATION_TIME_IN_SECONDS:
                return
            seen[key] = now
        with queue._messages_lock:
            queue._messages.append(message)
            queue._messages_lock.notify_all()

    return mock.patch.object(Queue, "add_message", add_message)


def _deliver_a_group_together() -> Patch:
    """SQS fills a batch from one FIFO group as far as it can. moto mixes the groups, in order of arrival."""

    def receive_message(original: Any, backend: Any, queue_name: str, *args: Any, **kwargs: Any) -> Any:
        messages = backend.get_queue(queue_name)._messages
        ranks = {group: rank for rank, group in enumerate(dict.fromkeys(message.group_id for message in messages))}
        messages.sort(key=lambda message: ranks[message.group_id])
        return original(backend, queue_name, *args, **kwargs)

    return wrap(SQSBackend, "receive_message", receive_message)


def _limit_batch_writes() -> Patch:
    """DynamoDB refuses more than 25 writes, or two writes to one key. moto accepts both."""

    def batch_write_item(original: Any, handler: Any) -> Any:
        keys = []
        for name, writes in handler.body["RequestItems"].items():
            key_names = handler.dynamodb_backend.get_table(name).table_key_attrs
            for write in writes:
                item = write["PutRequest"]["Item"] if "PutRequest" in write else write["DeleteRequest"]["Key"]
                keys.append((name, *(repr(item.get(key_name)) for key_name in key_names)))
        if len(keys) > _MOST_WRITES_PER_BATCH:
            raise MockValidationException("Too many items requested for the BatchWriteItem call")
        if len(set(keys)) < len(keys):
            raise MockValidationException("Provided list of item keys contains duplicates")
        return original(handler)

    return wrap(DynamoHandler, "batch_write_item", batch_write_item)


def _forget_deleted_objects() -> Patch:
    """moto keeps every message and every version of an item for its dashboard, so memory only grows."""
    return mock.patch.object(BaseModel, "__new__", staticmethod(lambda cls, *args, **kwargs: object.__new__(cls)))


def _drop_old_versions_quietly() -> Patch:
    """An object's old versions outlive the mock, and would each print a traceback as Python exits."""

    def create(original: Any, key: FakeKey, *args: Any, **kwargs: Any) -> None:
        original(key, *args, **kwargs)
        key.disposed = True  # this only silences the warning; its file is still closed

    return wrap(FakeKey, "__init__", create)
