"""The other half, that every call is allowed, is checked after each test (conftest.py)."""

import time

import boto3
import pytest
from msgspec.structs import replace

from aws_calls import allows, grants
from prodsynth.aws.offer_path import extract
from prodsynth.aws.storage import documents, models
from prodsynth.pages.fetching import pacing, retries
from prodsynth.synthesis.readiness.same_title import title_key
from shops import PAGE, scripted_shop
from world import CATALOG, kettle, offer


def get(world, path, **query):
    http = {"method": "GET", "path": path}
    event = {"rawPath": path, "queryStringParameters": query, "requestContext": {"stage": "$default", "http": http}}
    return world.stack.invoke("QueryProductsFunction", event | {"version": "2.0", "headers": {}})["statusCode"]


def test_no_policy_grants_an_action_that_is_never_used(world, watch, monkeypatch):
    monkeypatch.setattr(documents, "MAX_BODY_BYTES", 0)
    monkeypatch.setattr(extract, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setattr(pacing, "LEASE_SECONDS", 0.05)
    monkeypatch.setattr(retries, "BACKOFF_SECONDS", 0)
    world.reset(model=False)
    world.resources.inputs.write_bytes("settings/settings.toml", b"")
    world.send([offer("a", 1, code=20)])
    get(world, "/lookup", brand="Norvik", mpn="KT-2010")
    world.retrain(CATALOG)
    world.resources.work.delete(f"models/{world.resources.models.current()}/fusion")  # as in a model of format 1
    models._load_fusion.cache_clear()
    with scripted_shop() as shop:
        shop.scripts["/2"] = [(429, {"Retry-After": "1"}, b""), PAGE]
        world.upload([offer("a", 1, code=21)])
        world.stack.poller.deliver(world.source("FeedsQueue"))
        world.upload([offer("a", 1, code=20, power=1000), offer("a", 2, code=20, url=shop.url + "/2")])
        world.stack.poller.deliver(world.source("FeedsQueue"))
        world.stack.drain()
    world.upload([], key="feeds/deleted.jsonl")
    boto3.client("s3").delete_object(Bucket=world.resources.inputs.name, Key="feeds/deleted.jsonl")
    world.retrain([*CATALOG, replace(kettle(30), id="new-30")])
    world.resources.titles.enter(title_key(world.deployment.results().products[0]), "new-namesake", 1)
    world.resources.leases.hold("127.0.0.1", time.time() + 3600)
    world.upload([offer("a", 3, code=22, url=shop.url)])
    for queue in ("FeedsQueue", "OffersQueue", "RevisitQueue"):
        world.stack.poller.deliver(world.source(queue))
    boto3.client("sqs").purge_queue(QueueUrl=world.stack.ref("RevisitQueue"))
    world.stack.drain()
    assert get(world, "/lookup", brand="Norvik", mpn="KT-2010") == get(world, "/products", category="Kettles") == 200
    world.retrain([*CATALOG, replace(kettle(20), id=world.deployment.results().products[0].id)])

    assert not sorted(grant for grant in grants() if not any(allows(grant, use) for use in watch.used))


@pytest.mark.parametrize(
    "use",
    [
        ("FuseProductsFunction", "dynamodb:Scan", "ProductsTable"),
        ("FuseProductsFunction", "s3:PutObject", "WorkBucket/x"),
    ],
)
def test_the_check_refuses_other_actions_and_resources(use):
    assert not any(allows(grant, use) for grant in grants())
