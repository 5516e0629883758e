"""Feeds that are not what they seem, and messages that never arrive."""

import json
from types import SimpleNamespace

import boto3
import pytest

from prodsynth.aws import handling
from prodsynth.aws.client import deployment
from prodsynth.aws.client.resync import resync
from prodsynth.aws.client.status import read_status
from world import offer

BEFORE = [offer("a", 1, code=20), offer("a", 2, code=21), offer("a", 3, code=22)]
AFTER = [offer("a", 1, code=20, power=1000), offer("a", 3, code=20), offer("a", 4, code=23)]
QUEUES = ["FeedsQueue", "OffersQueue", "ReconcileQueue", "ClusterQueue", "FuseQueue"]


@pytest.mark.parametrize("lost", range(len(QUEUES)))
def test_resync_repairs_what_lost_messages_left_behind(world, monkeypatch, lost):
    world.send(BEFORE)
    world.upload(AFTER)
    for queue in QUEUES[:lost]:
        while world.stack.poller.deliver(world.source(queue)):
            pass
    sqs, url = boto3.client("sqs"), world.stack.ref(QUEUES[lost])
    while messages := sqs.receive_message(QueueUrl=url).get("Messages"):
        sqs.delete_message(QueueUrl=url, ReceiptHandle=messages[0]["ReceiptHandle"])
    world.stack.drain()
    with pytest.raises(AssertionError):
        world.assert_same_as_direct(AFTER)
    monkeypatch.setattr(deployment.Deployment, "wait_until_idle", lambda _: world.stack.drain())
    resync(world.deployment)
    world.assert_same_as_direct(AFTER)


def test_an_error_message_in_a_feeds_place_withdraws_nothing(world):
    world.send(BEFORE)
    world.send(json.dumps({"title": "Forbidden", "status": 403}).encode())
    world.assert_same_as_direct(BEFORE)
    assert "an error message" in read_status(world.deployment).feeds[0].problem


def test_of_daily_files_the_newest_counts_and_a_deleted_one_is_noticed(world):
    for day, offers in (("01", BEFORE), ("03", AFTER), ("02", BEFORE)):
        world.send(offers, key=f"feeds/a-2026-01-{day}.jsonl")
    world.assert_same_as_direct(AFTER)
    world.resources.inputs.delete("feeds/a-2026-01-03.jsonl")
    assert [(feed.key, feed.deleted) for feed in read_status(world.deployment).feeds] == [("feeds/a.jsonl", True)]


def test_a_slow_message_does_not_take_its_batch_along():
    left, done = [300_000], []

    def work(bodies):
        done.append(bodies)
        left[0] -= 200_000
        return {}

    records = [{"messageId": name, "body": name, "attributes": {"ApproximateReceiveCount": "2"}} for name in "ab"]
    context = SimpleNamespace(get_remaining_time_in_millis=lambda: left[0])
    assert handling.process_together({"Records": records}, context, work) == {
        "batchItemFailures": [{"itemIdentifier": "b"}]
    }
    assert done == [["a"]]


def test_waiting_outlasts_the_lag_of_the_queues_counts(monkeypatch):
    now = [0.0]
    clock = SimpleNamespace(monotonic=lambda: now[0], sleep=lambda seconds: now.__setitem__(0, now[0] + seconds))
    monkeypatch.setattr(deployment, "time", clock)
    monkeypatch.setattr(deployment, "_is_emulated", lambda: False)
    monkeypatch.setattr(deployment.Deployment, "backlog", lambda _: {"offers": int(50 < now[0] < 70)})
    deployment.Deployment(None).wait_until_idle()
    assert now[0] >= 129
