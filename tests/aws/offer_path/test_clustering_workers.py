"""Clustering's workers plan side by side and write in turn, with the result of a single worker."""

from itertools import count
from types import SimpleNamespace

import boto3
import pytest

from aws_calls import as_the_user
from prodsynth.aws.offer_path import cluster
from prodsynth.aws.offer_path.clustering import journal
from prodsynth.aws.storage import lanes, table
from prodsynth.aws.storage.lanes import LaneBusy
from prodsynth.records import Offer
from world import offer

APART = [offer("a", 1, code=20), offer("a", 2, code=21), Offer("a", "3", "Aldervik Samovar copper", category="Kettles")]
BRIDGING = [
    offer("b", 1, code=20, barcode=20),
    offer("b", 2, barcode=20),
    Offer("b", "3", "Samovar copper Aldervik", category="Kettles"),
]


def reconcile(world, offers):
    """Without telling clustering, so that the test can."""
    world.upload(offers, key=f"feeds/{offers[0].merchant}.jsonl")
    for queue in ("FeedsQueue", "OffersQueue", "ReconcileQueue"):
        while world.stack.poller.deliver(world.source(queue)):
            pass
    sqs, url = boto3.client("sqs"), world.stack.ref("ClusterQueue")
    for message in sqs.receive_message(QueueUrl=url, MaxNumberOfMessages=10)["Messages"]:
        sqs.delete_message(QueueUrl=url, ReceiptHandle=message["ReceiptHandle"])


def work_on(world, offers):
    cluster.cluster_offers(world.resources, {one.ref for one in offers})


def overtaken_at(place, world, watch, offers, other_work):
    """Cluster the offers, and let the other work happen before the nth call. False once that is the turn's."""
    calls = []

    def overtake(invocation, operation, parameters, send):
        if invocation.function == "ClusterOffersFunction":
            calls.append(parameters.get("Item", {}).get("id", {}).get("S"))
            if len(calls) == place and cluster.TURN not in calls[:-1]:
                with as_the_user(watch):
                    other_work()
        return send(parameters)

    world.resources.queue("CLUSTER").send_refs([one.ref for one in offers], lambda _: "0")
    watch.interfere = overtake
    world.stack.drain()
    watch.interfere = None
    assert not world.stack.failures
    return cluster.TURN not in calls[: place - 1]


@pytest.mark.parametrize("commits_kept", [1, journal.COMMITS_KEPT])
def test_another_worker_writes_between_any_two_reads(world, watch, monkeypatch, commits_kept):
    monkeypatch.setattr(journal, "COMMITS_KEPT", commits_kept)

    def two_turns():
        work_on(world, BRIDGING)
        work_on(world, [offer("c", 1)])

    for place in count(1):
        world.reset()
        reconcile(world, APART)
        reconcile(world, BRIDGING)
        if not overtaken_at(place, world, watch, APART, two_turns):
            break
        world.assert_same_as_direct(APART + BRIDGING)
    assert place > 8


def test_an_offer_that_changes_back_is_not_left_as_a_slow_worker_read_it(world, watch):
    first, second = [offer("a", 1, code=20)], [offer("a", 1, code=21)]

    def change_back():
        world.resources.reconciled.put(as_it_was)
        work_on(world, first)

    for place in count(1):
        world.reset()
        world.send(first, key="feeds/a.jsonl")
        as_it_was = world.resources.reconciled.get([("a", "1")])
        reconcile(world, second)
        if not overtaken_at(place, world, watch, second, change_back):
            break
        world.assert_same_as_direct(first)
    assert place > 8


def test_a_worker_reads_again_only_the_rows_that_another_wrote(world, watch, monkeypatch):
    reconcile(world, APART)
    reconcile(world, BRIDGING)
    read, get, holding = [], table.Table.get, lanes.Lanes.holding

    def overtaken(*args, **options):
        monkeypatch.setattr(lanes.Lanes, "holding", holding)
        work_on(world, BRIDGING[:1])
        monkeypatch.setattr(table.Table, "get", lambda self, ids: read.extend(ids) or get(self, ids))
        return holding(*args, **options)

    monkeypatch.setattr(lanes.Lanes, "holding", overtaken)
    work_on(world, APART)
    keys = world.resources.keys
    assert keys._id("code:norvik:kt2010") in read and keys._id("code:norvik:kt2110") not in read
    assert keys.get(["code:norvik:kt2110"])
    monkeypatch.undo()
    world.stack.drain()


@pytest.mark.parametrize(("seconds_to_live", "gets_its_turn"), [(300, True), (30, False)])
def test_a_worker_waits_a_while_for_its_turn(world, monkeypatch, seconds_to_live, gets_its_turn):
    clock = SimpleNamespace(now=0)
    clock.time, clock.sleep = lambda: clock.now, lambda _: setattr(clock, "now", clock.now + 5)
    monkeypatch.setattr(lanes, "time", clock)
    monkeypatch.setattr(cluster, "SHARE_OF_TIME_TO_WAIT", 1 / 3)
    reconcile(world, APART)
    with world.resources.lanes.holding([cluster.TURN], 10):
        if gets_its_turn:
            cluster.cluster_offers(world.resources, {one.ref for one in APART}, seconds_to_live)
        else:
            with pytest.raises(LaneBusy):
                cluster.cluster_offers(world.resources, {one.ref for one in APART}, seconds_to_live)
    assert bool(list(world.resources.clusters.scan())) == gets_its_turn
    world.stack.drain()


def test_batches_that_overlap_lose_no_row(world):
    rows = world.resources.table("LANES")
    ids = [str(number) for number in range(table.GETS_PER_BATCH * table.CALLS_AT_ONCE + 30)]
    rows.write(map(table.key_of, ids))
    rows.write(deleted=ids[:60])
    assert sorted(item["id"]["S"] for item in rows.get(ids)) == sorted(ids[60:])
