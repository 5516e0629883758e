"""Sees each AWS call that a handler makes, so that tests can check it or make it fail."""

import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from unittest import mock

from botocore.client import BaseClient
from botocore.exceptions import ClientError
from samtranslator.yaml_helper import yaml_parse

from prodsynth.local.emulator.lambdas import Lambdas
from prodsynth.local.emulator.template import find_template

PERMISSIONS = {"ListObjectsV2": "ListBucket", "HeadObject": "GetObject", "SendMessageBatch": "SendMessage"}


@dataclass
class Invocation:
    function: str
    event: dict
    thread: int
    calls: int = 0


@dataclass
class Watch:
    used: set = field(default_factory=set)  # function, action, resource
    running: list = field(default_factory=list)
    interfere: object = None  # takes the invocation, the operation, its parameters, and a function that sends it


@contextmanager
def watching():
    watch = Watch()
    invoke, call = Lambdas._run, BaseClient._make_api_call

    def watched_invoke(lambdas, function, event, output):
        watch.running.append(Invocation(function.logical_id, event, threading.get_ident()))
        try:
            return invoke(lambdas, function, event, output)
        finally:
            watch.running.pop()

    def watched_call(client, operation, parameters):
        current = watch.running[-1] if watch.running else None
        from_fetcher = "HostsTable" in parameters.get("TableName", "")
        if current is None or not (current.thread == threading.get_ident() or from_fetcher):
            return call(client, operation, parameters)
        _check_limits(operation, parameters)
        action = f"{client.meta.service_model.service_name}:{PERMISSIONS.get(operation, operation)}"
        watch.used.update((current.function, action, resource) for resource in _resources(parameters))
        current.calls += 1
        try:
            if watch.interfere:
                return watch.interfere(current, operation, parameters, lambda sent: call(client, operation, sent))
            return call(client, operation, parameters)
        except ClientError as error:
            # Without ListBucket, S3 answers 403 for a missing key.
            if error.response["Error"]["Code"] == "NoSuchKey" and "/manifests/" not in f"/{parameters['Key']}":
                watch.used.add((current.function, "s3:ListBucket", _logical(parameters["Bucket"])))
            raise

    with (
        mock.patch.object(Lambdas, "_run", watched_invoke),
        mock.patch.object(BaseClient, "_make_api_call", watched_call),
    ):
        yield watch


@contextmanager
def as_the_user(watch):
    """For a test's own calls from within a handler's."""
    watch.running.append(None)
    try:
        yield
    finally:
        watch.running.pop()


@cache
def template():
    return yaml_parse(find_template().read_text())


@cache
def grants():
    found = set()
    for name, resource in template()["Resources"].items():
        for policy in resource["Properties"]["Policies"] if resource["Type"] == "AWS::Serverless::Function" else ():
            for statement in policy["Statement"]:
                arn = statement["Resource"]
                target = arn["Fn::GetAtt"][0] if "Fn::GetAtt" in arn else arn["Fn::Sub"][2:].replace(".Arn}", "")
                found |= {(name, action, target) for action in statement["Action"]}
    return found


def allows(grant, use):
    return grant[:2] == use[:2] and fnmatchcase(use[2], grant[2])


def _logical(physical):
    return max((name for name in template()["Resources"] if f"-{name.lower()}" in physical.lower()), key=len)


def _resources(parameters):
    if "Bucket" in parameters:
        return [_logical(parameters["Bucket"]) + (f"/{parameters['Key']}" if "Key" in parameters else "")]
    index = f"/index/{parameters['IndexName']}" if "IndexName" in parameters else ""
    names = parameters.get("RequestItems") or [parameters.get("TableName") or parameters["QueueUrl"]]
    return [_logical(name) + index for name in names]


def _check_limits(operation, parameters):
    """AWS's documented limits, which moto does not all enforce."""
    if operation.startswith("SendMessage"):
        messages = parameters.get("Entries", [parameters])
        assert 0 < len(messages) <= 10 and sum(len(one["MessageBody"].encode()) for one in messages) <= 256 * 1024
        assert all(
            len(one.get("MessageGroupId", "")) <= 128 and 0 <= one.get("DelaySeconds", 0) <= 900 for one in messages
        )
    for request in parameters.get("RequestItems", {}).values():
        if operation == "BatchGetItem":
            assert 0 < len({str(key) for key in request["Keys"]}) == len(request["Keys"]) <= 100
        else:
            assert 0 < len(request) <= 25
            assert all(_size(write["PutRequest"]["Item"]) <= 400 * 1024 for write in request if "PutRequest" in write)


def _size(value):
    if isinstance(value, dict):
        return sum(len(name.encode()) + _size(inner) for name, inner in value.items())
    return len(value if isinstance(value, bytes) else str(value).encode())
