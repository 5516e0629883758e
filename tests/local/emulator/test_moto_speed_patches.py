"""The patches that make moto quicker leave its answers as they were."""

import itertools
import json
from pathlib import Path
from unittest import mock

import botocore.session
import pytest
import yaml
from botocore.exceptions import ClientError
from moto.core.models import DEFAULT_ACCOUNT_ID
from moto.core.utils import unix_time_millis
from moto.sqs import models as sqs_models

from prodsynth.aws.clients import client
from prodsynth.local.emulator.environment import REGION
from prodsynth.local.emulator.moto_stack import MotoStack


@pytest.fixture
def stack():
    with MotoStack(template=Path(__file__).parent / "toy_stack" / "template.yaml") as stack:
        yield stack


def test_sessions_share_their_service_models(stack):
    first, second = (botocore.session.Session().get_component("data_loader") for _ in range(2))
    assert first is second


def test_only_a_yaml_template_is_parsed_as_yaml(stack):
    template = {"Resources": {"Extra": {"Type": "AWS::SQS::Queue"}}}
    with mock.patch("yaml.load", wraps=yaml.load) as load:
        client("cloudformation").create_stack(StackName="extra-json", TemplateBody=json.dumps(template))
        assert not load.called
        client("cloudformation").create_stack(StackName="extra-yaml", TemplateBody=yaml.dump(template))
    assert len(client("sqs").list_queues(QueueNamePrefix="extra-")["QueueUrls"]) == 2


def test_every_type_of_value_is_read_back(stack):
    scalars = {"id": {"S": "é"}, "empty": {"S": ""}, "number": {"N": "1.5"}, "bytes": {"B": b"\xff\x00"}}
    item = scalars | {
        "no": {"BOOL": False},
        "set": {"SS": ["a"]},
        "B": {"BS": [b"\xff"]},
        "BS": {"NULL": True},
        "nested": {"L": [{"M": scalars}]},
    }
    client("dynamodb").batch_write_item(RequestItems={stack.ref("Table"): [{"PutRequest": {"Item": item}}]})
    assert client("dynamodb").get_item(TableName=stack.ref("Table"), Key={"id": item["id"]})["Item"] == item
    assert client("dynamodb").scan(TableName=stack.ref("Table"))["Items"] == [item]
    response = client("dynamodb").batch_get_item(RequestItems={stack.ref("Table"): {"Keys": [{"id": item["id"]}]}})
    assert response["Responses"][stack.ref("Table")] == [item]


@pytest.mark.parametrize("key_names", [["group"], ["group", "rank"]])
def test_a_paged_scan_returns_each_item_once(stack, key_names):
    dynamodb = client("dynamodb")
    dynamodb.create_table(
        TableName="paged",
        BillingMode="PAY_PER_REQUEST",
        AttributeDefinitions=[{"AttributeName": name, "AttributeType": "N"} for name in key_names],
        KeySchema=[{"AttributeName": n, "KeyType": t} for n, t in zip(key_names, ["HASH", "RANGE"], strict=False)],
    )
    keys = list(itertools.product([10, 9, 100, 2], repeat=len(key_names)))
    for key in keys:
        dynamodb.put_item(TableName="paged", Item={n: {"N": str(v)} for n, v in zip(key_names, key, strict=True)})
    pages = dynamodb.get_paginator("scan").paginate(TableName="paged", PaginationConfig={"PageSize": 3})
    scanned = [tuple(int(item[name]["N"]) for name in key_names) for page in pages for item in page["Items"]]
    assert scanned == sorted(keys)


def test_a_bulk_request_still_gets_its_error(stack):
    with pytest.raises(ClientError, match="ResourceNotFoundException"):
        client("dynamodb").scan(TableName="missing")


def test_a_message_is_stamped_by_the_same_clock_and_kept_for_the_retention_period(stack):
    sqs = client("sqs")
    url = sqs.create_queue(QueueName="brief", Attributes={"MessageRetentionPeriod": "600"})["QueueUrl"]
    before = unix_time_millis()
    for body in ("kept", "expired"):
        sqs.send_message(QueueUrl=url, MessageBody=body)
    kept, expired = sqs_models.sqs_backends[DEFAULT_ACCOUNT_ID][REGION].get_queue("brief").messages
    assert before - 1 <= kept.sent_timestamp <= unix_time_millis() + 1
    kept.sent_timestamp -= 300_000
    expired.sent_timestamp -= 601_000
    assert [m["Body"] for m in sqs.receive_message(QueueUrl=url, MaxNumberOfMessages=10)["Messages"]] == ["kept"]
