"""Faults at each AWS call of each handler: nothing is lost, and nothing doubled."""

from collections import Counter
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import boto3
import pytest
from botocore.exceptions import ClientError

from aws_calls import as_the_user
from prodsynth.aws.storage import documents, lanes, queues, table
from world import CATALOG, kettle, offer

FIRST = [offer("a", 1, code=20), offer("a", 2, barcode=20), offer("a", 3, code=21), offer("a", 4, code=22)]
# A merge, a change and a withdrawal.
SECOND = [*FIRST[:2], offer("a", 3, code=21, power=1000), offer("a", 5, code=20, barcode=20)]
THIRD = [FIRST[0], FIRST[1], offer("a", 3, code=20), FIRST[3]]
THROTTLED = {"Error": {"Code": "ThrottlingException"}}


@pytest.fixture(autouse=True)
def one_message_a_stage(world, monkeypatch):
    """So that the nth call of an invocation is the nth call for its message."""
    monkeypatch.setattr(queues, "LANES_PER_MERCHANT", 1)
    monkeypatch.setattr(queues, "PRODUCT_LANES", 1)
    # On AWS a failed message comes back only after any lease of its worker has run out.
    monkeypatch.setattr(lanes, "time", SimpleNamespace(time=count(0, 1000).__next__))
    monkeypatch.setattr(world.stack.poller, "sources", [replace(s, batch_size=1) for s in world.stack.poller.sources])


def failing(place, attempt_of, hits):
    """The first attempt is throttled at this call, and the second crashes just after it."""

    def interfere(invocation, operation, parameters, send):
        if invocation.calls != place or (attempt := attempt_of(invocation)) > 2:
            return send(parameters)
        hits.add(invocation.function)
        if attempt == 1:
            raise ClientError(THROTTLED, operation)
        send(parameters)
        raise RuntimeError("crash")

    return interfere


def deliveries(invocation):
    return int(invocation.event["Records"][0]["attributes"]["ApproximateReceiveCount"])


def test_throttling_and_crashes_on_the_offer_path(world, watch):
    ever_hit = set()
    for place in count(1):
        world.reset()
        world.send(FIRST)
        hits = set()
        watch.interfere = failing(place, deliveries, hits)
        world.send(SECOND)
        watch.interfere = None
        world.assert_same_as_direct(SECOND)
        assert sorted(entry.status for entry in world.entries().values()) == ["active", "active", "merged", "withdrawn"]
        ever_hit |= hits
        if not hits:
            break
    assert len(ever_hit) == 5


def test_throttling_and_crashes_in_retraining(world, watch):
    ever_hit = set()
    for place in count(1):
        world.reset()
        world.send(FIRST[2:])
        hits, attempts = set(), Counter()

        def attempt_of(invocation, attempts=attempts):
            attempts[invocation.function] += 1
            return 3 if "Records" in invocation.event else attempts[invocation.function]

        watch.interfere = failing(place, attempt_of, hits)
        world.retrain([*CATALOG, kettle(21)])
        watch.interfere = None
        assert world.outcomes()["3"].product_id == "k21"
        ever_hit |= hits
        if not hits:
            break
    assert len(ever_hit) == 9


def test_a_crash_between_a_large_rows_body_and_its_item(world, watch, monkeypatch):
    def interfere(invocation, operation, parameters, send):
        if operation == "BatchWriteItem" and deliveries(invocation) == 1:
            raise RuntimeError("crash")
        return send(parameters)

    monkeypatch.setattr(documents, "MAX_BODY_BYTES", 0)
    world.send(FIRST)
    watch.interfere = interfere
    world.send([*FIRST[:3], offer("a", 4, code=22, power=1000)])
    world.assert_same_as_direct([*FIRST[:3], offer("a", 4, code=22, power=1000)])


def test_withdrawals_survive_an_ingest_that_a_newer_version_overtakes(world, watch):
    def crash_on_sending(invocation, operation, parameters, send):
        if operation == "SendMessageBatch":
            raise RuntimeError("crash")
        return send(parameters)

    world.send(FIRST)
    world.upload(FIRST[:3])
    watch.interfere = crash_on_sending
    world.stack.poller.deliver(world.source("FeedsQueue"))
    watch.interfere = None
    world.send(FIRST[:2])
    world.assert_same_as_direct(FIRST[:2])


def test_unprocessed_items_are_retried(world, watch, monkeypatch):
    def one_at_a_time(invocation, operation, parameters, send):
        if "RequestItems" not in parameters:
            return send(parameters)
        [(name, request)] = parameters["RequestItems"].items()
        if operation == "BatchWriteItem":
            return send({"RequestItems": {name: request[:1]}}) | {"UnprocessedItems": {name: request[1:]}}
        response = send({"RequestItems": {name: request | {"Keys": request["Keys"][:1]}}})
        return response | {"UnprocessedKeys": {name: {"Keys": request["Keys"][1:]}}}

    monkeypatch.setattr(table.random, "uniform", lambda *_: 0)
    watch.interfere = one_at_a_time
    for feed in (FIRST, SECOND):
        world.send(feed)
    world.assert_same_as_direct(SECOND)
    assert not world.stack.failures


@pytest.mark.parametrize("function", ["IngestFeed", "StoreOffers", "ReconcileOffers", "ClusterOffers", "FuseProducts"])
def test_other_workers_running_between_any_two_calls(world, watch, function):
    """While one worker is held up, a newer feed with the same keys goes as far as the queues let it."""
    for place in count(1):
        world.reset()
        world.send(FIRST)

        def overtake(invocation, operation, parameters, send, place=place):
            if (invocation.function, invocation.calls) == (f"{function}Function", place):
                watch.interfere = None
                with as_the_user(watch):
                    world.send(THIRD)
            return send(parameters)

        watch.interfere = overtake
        world.send(SECOND)
        if watch.interfere:
            watch.interfere = None
            break
        world.assert_same_as_direct(THIRD)
    assert place > 3


def test_a_poison_message_fails_alone(world):
    source, sqs = world.source("ReconcileQueue"), boto3.client("sqs")
    world.upload(FIRST)
    for queue in ("FeedsQueue", "OffersQueue"):
        world.stack.poller.deliver(world.source(queue))
    sqs.send_message(QueueUrl=source.queue_url, MessageBody="poison", MessageGroupId="x", MessageDeduplicationId="x")
    world.stack.poller.deliver(replace(source, batch_size=10))
    assert len(list(world.resources.reconciled.scan())) == len(FIRST)
    world.stack.drain()
    assert {queue: depth for queue, depth in world.deployment.dead_letters().items() if depth} == {"reconcile": 1}
    sqs.purge_queue(QueueUrl=world.stack.ref("ReconcileDeadLetters"))
    world.assert_same_as_direct(FIRST)
