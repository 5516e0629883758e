"""Fetching in the stack: one owner and one request rate for each host, and a reason for each missing page."""

import json
import time

import pytest

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.client.status import read_status
from prodsynth.aws.offer_path import extract
from prodsynth.aws.storage.fetching.frontier import Batch, Waiting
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
    monkeypatch.setattr(extract, "PATIENCE_SECONDS", 0.3)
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


def send(fetching, resources, merchant, urls):
    rows = (json.dumps({"id": str(number), "title": "Kettle", "url": url}) for number, url in enumerate(urls))
    resources.inputs.write_bytes(f"feeds/{merchant}/feed.jsonl", "\n".join(rows).encode())
    for queue in ("FeedsQueue", "OffersQueue"):
        deliver(fetching, queue)


def deliver(fetching, queue):
    while fetching.poller.deliver(fetching.source(queue)):
        pass


def feed_status(fetching, merchant):
    [feed] = (feed for feed in read_status(Deployment.find(fetching.name)).feeds if f"/{merchant}/" in feed.key)
    return feed


def test_merchants_on_one_slow_host_all_get_their_pages(fetching, resources, monkeypatch):
    monkeypatch.setattr(extract, "ROUND_SECONDS", 0.1)
    monkeypatch.setattr(extract, "MAX_PAGES_OF_HOST", 4)
    monkeypatch.setattr(pacing, "LEASE_SECONDS", 0.01)
    merchants = [f"tenant{number}" for number in range(6)]
    with scripted_shop() as shop:
        for merchant in merchants:
            shop.scripts |= {f"/{merchant}/{number}": [PAGE] for number in range(3)}
            send(fetching, resources, merchant, [f"{shop.url}/{merchant}/{number}" for number in range(3)])
        assert feed_status(fetching, "tenant0").reasons == {"its page waits for its turn at the host": 3}
        fetching.drain()
    rows = [row for row in resources.offers.scan() if row.ref[0] in merchants]
    assert [row.offer.attributes for row in rows] == [(("Body", "Steel"),)] * 18
    assert len(shop.paths) == len(set(shop.paths)) and not resources.frontier.batches(0)


def test_a_round_serves_many_hosts_and_no_more_of_each_than_its_rate_allows():
    waiting = [Batch(due, host, 100, "") for host in range(40) for due in range(5)]
    taken = extract._next_round([*sorted(waiting), Batch(int(time.time()) + 60, 99, 1, "")], pages_of_host=120)
    assert sorted((one.host, one.due) for one in taken) == [(host, due) for host in range(32) for due in (0, 1)]


def test_a_host_that_stays_closed_holds_no_offer_back_and_ends_with_a_reason(fetching, resources):
    frontier = resources.frontier
    with scripted_shop() as shop:
        resources.leases.hold("127.0.0.1", time.time() + 3600)
        send(fetching, resources, "closed", [shop.url + "/a"])
        for queue in ("RevisitQueue", "OffersQueue"):
            deliver(fetching, queue)
        assert not resources.offers.get([("closed", "0")])["closed", "0"].awaits_page
        [batch] = frontier.batches(0)
        frontier.put(batch.host, Waiting(frontier.read(batch).refs, time.time() - extract.MAX_WAIT_SECONDS), 0)
        frontier.remove(batch)
        frontier.wake(0, 0)
        for queue in ("RevisitQueue", "OffersQueue"):
            deliver(fetching, queue)
    assert shop.paths == [] and not frontier.batches(0)
    assert resources.offers.get([("closed", "0")])["closed", "0"].offer.page_problem == extract.GIVEN_UP
