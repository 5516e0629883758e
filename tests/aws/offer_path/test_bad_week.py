"""A seeded simulation: handlers overlap and are killed, messages repeat and vanish, and all the inputs change."""

from contextlib import suppress
from dataclasses import dataclass, field
from random import Random
from types import SimpleNamespace

import boto3
import pytest

from aws_calls import as_the_user
from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.client.resync import resync
from prodsynth.aws.storage import lanes
from prodsynth.aws.storage.queues import new_id
from prodsynth.pages.fetching import pacing
from prodsynth.pages.fetching.fetch import visit_pages
from prodsynth.pages.merge import with_page
from prodsynth.settings import FetchSettings
from shops import scripted_shop
from world import CATALOG, kettle, offer

KETTLES = [None, 10, 20, 20, 21, 22]
QUEUES = ["FeedsQueue", "OffersQueue", "RevisitQueue", "ReconcileQueue", "ClusterQueue", "FuseQueue"]


@pytest.fixture(autouse=True)
def quick_redrive(monkeypatch):
    monkeypatch.setattr("prodsynth.aws.client.deployment.LONG_POLL_SECONDS", 0)


class Killed(Exception):
    pass


@dataclass
class Weather:
    """Decides at each AWS call of a handler what goes wrong."""

    world: object
    watch: object
    random: Random
    now: int = 0
    dead: list = field(default_factory=list)
    struck: set = field(default_factory=set)

    def __call__(self, invocation, operation, parameters, send):
        if any(invocation is one for one in self.dead):
            raise Killed  # so it cannot even give its lease back
        lot = self.random.random() if "Records" in invocation.event and len(self.watch.running) == 1 else 1
        if lot < 0.02:
            self.struck.add("kill")
            self.dead.append(invocation)
        elif lot < 0.06 and "HostsTable" not in parameters.get("TableName", ""):
            self.struck.add("overlap")
            with as_the_user(self.watch):
                with suppress(Exception):
                    self.world.stack.invoke(invocation.function, invocation.event)
                for source in self.random.sample(self.world.stack.poller.sources, 3):
                    self.world.stack.poller.deliver(source)
        return send(parameters)

    def step(self):
        self.now += 1000  # past any lease
        source = self.world.source(self.random.choice(QUEUES))
        if (lot := self.random.random()) > 0.2:
            self.world.stack.poller.deliver(source)
            return
        sqs = boto3.client("sqs")
        for message in sqs.receive_message(QueueUrl=source.queue_url, MessageSystemAttributeNames=["All"]).get(
            "Messages", ()
        ):
            self.struck.add("drop" if lot < 0.1 else "repeat")
            sqs.delete_message(QueueUrl=source.queue_url, ReceiptHandle=message["ReceiptHandle"])
            lane = message["Attributes"].get("MessageGroupId")
            for _ in range(0 if lot < 0.1 else 2):
                fifo = {"MessageGroupId": lane, "MessageDeduplicationId": new_id()} if lane else {}
                sqs.send_message(QueueUrl=source.queue_url, MessageBody=message["Body"], **fifo)


def random_offer(random, merchant, number, shop):
    code, power = random.choice(KETTLES), random.choice([1000, 2000])
    url = f"{shop.url}/{random.choice(['Steel', 'Glass'])}" if random.random() < 0.3 else None
    return offer(merchant, number, code, random.choice([None, code, random.choice(KETTLES)]), power, url=url)


def heir_of(product_id, entries):
    for _ in entries:  # bounded, so that a cycle fails
        if entries[product_id].status == "merged":
            product_id = entries[product_id].moved_to
    return entries[product_id]


@pytest.mark.parametrize("seed", range(3))
def test_after_resync_the_products_are_the_direct_runners(world, watch, monkeypatch, seed):
    random, feeds, published = Random(seed), {merchant: {} for merchant in "ab"}, set()
    weather = Weather(world, watch, random)
    monkeypatch.setattr(lanes, "time", SimpleNamespace(time=lambda: weather.now))
    monkeypatch.setattr(pacing, "LEASE_SECONDS", 0.01)
    monkeypatch.setattr(Deployment, "wait_until_idle", lambda _: world.stack.drain())
    lasting = offer("c", 1, code=30, barcode=30)
    world.send([lasting], key="feeds/c.jsonl")
    judged = world.outcomes()["1"].product_id
    with scripted_shop() as shop:
        for body in ("Steel", "Glass"):
            shop.scripts[f"/{body}"] = [(200, {}, f"<table><tr><th>Body<td>{body}</table>".encode())]
        watch.interfere = weather
        for day in range(7):
            feed = feeds[merchant := random.choice("ab")]
            for number in random.sample(sorted(feed), random.randint(0, len(feed) // 2)):
                del feed[number]
            feed |= {number: random_offer(random, merchant, number, shop) for number in random.sample(range(8), 3)}
            world.upload(list(feed.values()), key=f"feeds/{merchant}.jsonl", allow_shrink=True)
            if day == 3:
                verdict = f"action,product_id,value\nretitle,{judged},Norvik jug\n"
                world.resources.inputs.write_bytes("overrides/review.csv", verdict.encode())
                world.retrain([*CATALOG, kettle(21)])
                world.resources.inputs.delete("overrides/review.csv")
            for _ in range(30):
                weather.step()
            published |= world.entries().keys()
        watch.interfere = None
        weather.now += 1000
        world.deployment.redrive()
        resync(world.deployment)

        offers = [lasting, *(one for feed in feeds.values() for one in feed.values())]
        settings = FetchSettings(allow_private_hosts=True, requests_per_second=100)
        visits = {visit.url: visit for visit in visit_pages([one.url for one in offers if one.url], settings)}
    assert {"kill", "overlap"} <= weather.struck and weather.struck & {"drop", "repeat"}
    world.assert_same_as_direct(with_page(one, visits.get(one.url)) for one in offers)
    entries = world.entries()
    assert all(heir_of(product_id, entries).status != "merged" for product_id in published)
    assert entries[judged].product.title == "Norvik jug"
    for name in ("a", "b", "c"):
        world.resources.inputs.delete(f"feeds/{name}.jsonl")


@pytest.mark.parametrize("stage", ["Offers", "Reconcile", "Cluster", "Fuse"])
def test_a_worker_whose_message_is_redelivered_overwrites_no_newer_result(world, watch, stage):
    first = [offer("a", 1, code=20), offer("a", 2, barcode=20)]
    newer = [offer("a", 1, code=20, power=1000), offer("a", 2, code=21)]
    source = world.source(f"{stage}Queue")

    def overtake(invocation, operation, parameters, send):
        """Before its first write, SQS hands its messages out again, and a newer feed follows them."""
        if invocation.function == source.function and operation in ("BatchWriteItem", "PutObject"):
            watch.interfere = None
            with as_the_user(watch):
                for record in invocation.event["Records"]:
                    boto3.client("sqs").change_message_visibility(
                        QueueUrl=source.queue_url, ReceiptHandle=record["receiptHandle"], VisibilityTimeout=0
                    )
                world.send(newer)
        return send(parameters)

    watch.interfere = overtake
    world.send(first)
    assert watch.interfere is None
    world.deployment.redrive()  # the emulator retries at once, where SQS would outwait the lease
    world.stack.drain()
    world.assert_same_as_direct(newer)
