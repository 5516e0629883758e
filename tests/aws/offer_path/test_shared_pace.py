"""Fetching in the stack: one request rate for all workers, and no long sleep."""

import json

import pytest

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.offer_path import visits
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.pages.fetching import pacing, retries
from prodsynth.pages.fetching.pacing import Pacer
from prodsynth.pages.fetching.problems import Postponed
from shops import PAGE, scripted_shop


@pytest.fixture(scope="module")
def fetching():
    with MotoStack({"AllowPrivateHosts": "true", "RequestsPerSecond": "100"}) as stack:
        yield stack


@pytest.fixture
def resources(fetching):
    return Deployment.find(fetching.name).resources


def test_workers_together_keep_to_a_hosts_rate(resources):
    turns = []
    workers = [Pacer(2, leases=resources.leases, clock=lambda: 1000.0, sleep=turns.append) for _ in range(3)]
    for _ in range(9):
        for worker in workers:
            worker.wait_for_turn("paced.test")
    turns = sorted([0, *turns])
    assert len(turns) == 27
    assert min(later - earlier for earlier, later in zip(turns, turns[1:], strict=False)) == 0.5


def test_one_workers_retry_after_holds_the_others(resources):
    first, second = (Pacer(2, leases=resources.leases, clock=lambda: 1000.0) for _ in range(2))
    first.hold("busy.test", 600)
    with pytest.raises(Postponed) as raised:
        second.wait_for_turn("busy.test")
    assert raised.value.until == 1600


def test_a_postponed_page_is_fetched_later_and_a_resent_feed_fetches_nothing(fetching, resources, monkeypatch):
    monkeypatch.setattr(visits, "PATIENCE_SECONDS", 0.3)
    monkeypatch.setattr(pacing, "LEASE_SECONDS", 0.1)
    monkeypatch.setattr(retries, "BACKOFF_SECONDS", 0)
    with scripted_shop() as shop:
        shop.scripts["/a"] = [(429, {"Retry-After": "2"}, b""), PAGE]
        feed = json.dumps({"id": "1", "title": "Kettle", "url": shop.url + "/a"}).encode()
        for _ in range(2):
            resources.inputs.write_bytes("feeds/shop/feed.jsonl", feed)
            fetching.drain()
    [row] = resources.offers.scan()
    assert row.offer.attributes == (("Body", "Steel"),) and row.offer.page_problem is None
    assert shop.paths == ["/robots.txt", "/a", "/a"]
    assert any('"PagesPostponed":[1' in line for _, line in fetching.lambdas.log)
