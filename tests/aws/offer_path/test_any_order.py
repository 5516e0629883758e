"""Random changes, in any order and with repeats, end at the direct runner's products."""

from random import Random

import boto3
import pytest

from prodsynth.aws.storage import documents
from prodsynth.aws.storage.queues import new_id
from world import offer


def random_offer(random, merchant, number):
    kettles = [None, 10, 20, 20, 21, 22]
    code = random.choice(kettles)
    barcode = random.choice([None, code, random.choice(kettles)])
    return offer(merchant, number, code, barcode, random.choice([1000, 2000]))


@pytest.mark.parametrize("seed", range(4))
def test_the_stack_ends_at_the_direct_runners_products(world, watch, monkeypatch, seed):
    random, sent, published = Random(seed), [], set()
    feeds = {merchant: {} for merchant in "ab"}
    if seed == 0:
        monkeypatch.setattr(documents, "MAX_BODY_BYTES", 0)

    def note(invocation, operation, parameters, send):
        if operation == "SendMessageBatch":
            sent.extend((parameters["QueueUrl"], entry) for entry in parameters["Entries"])
        return send(parameters)

    watch.interfere = note
    for _ in range(10):
        merchant = random.choice("ab")
        feed = feeds[merchant]
        for number in random.sample(sorted(feed), random.randint(0, len(feed) // 2)):
            del feed[number]
        feed |= {number: random_offer(random, merchant, number) for number in random.sample(range(8), 3)}
        world.upload(random.sample(list(feed.values()), len(feed)), key=f"feeds/{merchant}.jsonl", allow_shrink=True)
        for _ in range(random.randint(0, 20)):
            world.stack.poller.deliver(random.choice(world.stack.poller.sources))
        for url, repeat in random.sample(sent, min(2, len(sent))):
            boto3.client("sqs").send_message_batch(
                QueueUrl=url, Entries=[repeat | {"MessageDeduplicationId": new_id()}]
            )
        published |= world.entries().keys()
    world.stack.drain()

    world.assert_same_as_direct(offer for feed in feeds.values() for offer in feed.values())
    entries = world.entries()
    assert published
    for product_id in published:
        for _ in entries:  # bounded, so that a cycle fails
            if entries[product_id].status == "merged":
                product_id = entries[product_id].moved_to
        assert entries[product_id].status != "merged"
