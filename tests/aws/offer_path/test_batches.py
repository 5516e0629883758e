"""Reconciling, clustering and fusion take a batch of messages as one piece of work."""

from collections import Counter

import boto3
import pytest

from prodsynth.aws.storage.queues import ProductsMessage, product_lane
from world import offer

OFFERS = [offer(merchant, 1, code=20) for merchant in "abc"]


def deliver(world, *queues):
    for queue in queues:
        while world.stack.poller.deliver(world.source(queue)):
            pass


def test_a_product_that_several_messages_touch_is_written_once(world, watch):
    written = Counter()

    def count(invocation, operation, parameters, send):
        written[invocation.function] += operation == "BatchWriteItem" and "TitlesTable" not in str(
            list(parameters["RequestItems"])
        )
        return send(parameters)

    for each in OFFERS:
        world.upload([each], key=f"feeds/{each.merchant}.jsonl")
        deliver(world, "FeedsQueue", "OffersQueue", "ReconcileQueue")
    assert world.resources.queue("CLUSTER").depth() == len(OFFERS)
    watch.interfere = count
    world.stack.drain()
    # Members, keys, blocks, blocking keys and clusters; the product.
    assert written == {"ClusterOffersFunction": 5, "FuseProductsFunction": 1}
    world.assert_same_as_direct(OFFERS)


@pytest.mark.parametrize("crashes", [0, 1, 2])
def test_a_reconciled_batch_is_passed_on_whatever_fails_before_it_is_sent(world, watch, crashes):
    sends = []

    def crash_on_sending(invocation, operation, parameters, send):
        if operation == "SendMessageBatch":
            sends.append(parameters)
            if len(sends) <= crashes:
                raise RuntimeError("crash")
        return send(parameters)

    world.upload(OFFERS)
    deliver(world, "FeedsQueue", "OffersQueue")
    watch.interfere = crash_on_sending
    deliver(world, "ReconcileQueue")
    watch.interfere = None
    assert len(sends) == (crashes + len(OFFERS) if crashes else 1)
    world.stack.drain()
    world.assert_same_as_direct(OFFERS)


@pytest.mark.parametrize("stage", ["Cluster", "Fuse"])
def test_a_poison_message_does_not_fail_its_batch(world, stage):
    sqs, queues = boto3.client("sqs"), ["FeedsQueue", "OffersQueue", "ReconcileQueue", "ClusterQueue"]
    source = world.source(f"{stage}Queue")
    world.upload(OFFERS)
    deliver(world, *(queues[:-1] if stage == "Cluster" else queues))
    sqs.send_message(QueueUrl=source.queue_url, MessageBody="poison", MessageGroupId="x", MessageDeduplicationId="x")
    world.stack.drain()
    assert {queue: depth for queue, depth in world.deployment.dead_letters().items() if depth} == {stage.lower(): 1}
    sqs.purge_queue(QueueUrl=world.stack.ref(f"{stage}DeadLetters"))
    world.assert_same_as_direct(OFFERS)


def test_a_product_that_waits_out_its_queues_delay_counts_as_work(world):
    sqs, url = boto3.client("sqs"), world.stack.ref("FuseQueue")
    sqs.set_queue_attributes(QueueUrl=url, Attributes={"DelaySeconds": "900"})
    try:
        world.resources.queue("FUSE").send_all(["new-1"], product_lane, ProductsMessage)
        assert world.deployment.backlog()["fuse"] == 1
    finally:
        sqs.set_queue_attributes(QueueUrl=url, Attributes={"DelaySeconds": "0"})
        sqs.purge_queue(QueueUrl=url)
