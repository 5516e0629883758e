"""Patches that make moto quicker, and change none of its answers."""

import base64
import bisect
import functools
import json
import time
from typing import Any
from unittest import mock

import botocore.session
import moto.sqs.models
import msgspec
from botocore.loaders import create_loader
from moto.cloudformation.models import Stack
from moto.core.responses import ActionResult
from moto.dynamodb.models.dynamo_type import DynamoType
from moto.dynamodb.models.table import Table
from moto.dynamodb.responses import DynamoHandler
from moto.sqs.models import SQSBackend

from prodsynth.local.emulator.moto_patches.wrapping import Patch, wrap

_BULK_ACTIONS = ("BatchGetItem", "BatchWriteItem", "Scan")

_shared_loader = functools.cache(create_loader)


def speed_patches() -> list[Patch]:
    return [
        _load_service_models_once(),
        _parse_json_templates_as_json(),
        _read_bulk_requests_as_json(),
        _write_bulk_answers_as_json(),
        _resume_scans_by_bisection(),
        _read_the_clock_directly(),
        _check_retention_without_counting(),
    ]


def _load_service_models_once() -> Patch:
    """Each mock starts a new botocore session, which parses every service's description again."""
    return mock.patch.object(botocore.session, "create_loader", _shared_loader)


def _parse_json_templates_as_json() -> Patch:
    """moto reads JSON with a slow YAML parser, which is a third of a deployment's time."""

    original = Stack.parse_template

    def parse_template(template: str) -> Any:
        try:
            return json.loads(template)
        except ValueError:
            return original(template)

    return mock.patch.object(Stack, "parse_template", staticmethod(parse_template))


def _read_bulk_requests_as_json() -> Patch:
    """moto walks DynamoDB's service model for every value, though only binary ones differ from their JSON."""

    def with_bytes(value: dict[str, Any]) -> dict[str, Any]:
        if isinstance(value.get("B"), str):
            return {"B": base64.b64decode(value["B"])}
        return {"BS": [*map(base64.b64decode, value["BS"])]} if isinstance(value.get("BS"), list) else value

    def parse_parameters(original: Any, handler: Any, request: Any) -> None:
        if handler._get_action() in _BULK_ACTIONS:
            handler.params = json.loads(request.data, object_hook=with_bytes)
        else:
            original(handler, request)

    return wrap(DynamoHandler, "parse_parameters", parse_parameters)


def _write_bulk_answers_as_json() -> Patch:
    """moto looks for each of DynamoDB's ten types, under several spellings, in every value that it returns."""

    def serialized(original: Any, handler: Any, answer: Any) -> Any:
        if handler._get_action() not in _BULK_ACTIONS or not isinstance(answer.result, dict):
            return original(handler, answer)
        status, headers, _ = original(handler, ActionResult({}))
        return status, headers, msgspec.json.encode(answer.result).decode()  # it writes bytes as Base64

    return wrap(DynamoHandler, "serialized", serialized)


def _resume_scans_by_bisection() -> Patch:
    """For each page of a scan, moto sorts the table by slow comparisons and walks past the earlier pages."""

    def scan(original: Any, table: Any, filters: Any, limit: Any, start: Any, *args: Any, **kwargs: Any) -> Any:
        def position(item: Any) -> list[Any]:
            return [item.attrs[name].cast_value for name in table.table_key_attrs]

        def remaining_items() -> list[Any]:
            stored = table.items.values()
            items = [item for group in stored for item in group.values()] if table.range_key_attr else list(stored)
            items.sort(key=position)
            if not start:
                return items
            after = [DynamoType(start[name]).cast_value for name in table.table_key_attrs]
            return items[bisect.bisect_right(items, after, key=position) :]

        with mock.patch.object(table, "all_items", remaining_items):
            return original(table, filters, limit, start, *args, **kwargs)

    return wrap(Table, "scan", scan)


def _read_the_clock_directly() -> Patch:
    """Each SQS request reads the clock several times for every queued message, by way of three datetimes."""
    return mock.patch.object(moto.sqs.models, "unix_time_millis", lambda: time.time() * 1000)


def _check_retention_without_counting() -> Patch:
    """To look up the retention period, moto counts the whole queue again for each message that it delivers."""

    def is_retained(backend: Any, queue_name: str, message: Any) -> bool:
        seconds = backend.get_queue(queue_name).message_retention_period
        return bool(message.sent_timestamp / 1000 + seconds > time.time())

    return mock.patch.object(SQSBackend, "is_message_valid_based_on_retention_period", is_retained)
