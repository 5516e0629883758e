"""What each released format stored must open in every later release.

Never change a file in stored/. For a new format, run this module as a script to add one.
"""

import base64
import gzip
import json
from pathlib import Path

import msgspec
import pytest

from prodsynth.aws.clients import client
from prodsynth.aws.storage import codec
from prodsynth.aws.storage.table import Table
from prodsynth.errors import ProdsynthError
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.records import Offer
from world import CATALOG, World, kettle, offer

STORED = Path(__file__).parent / "stored"
TABLES = ("FEEDS", "OFFERS", "RECONCILED", "CLUSTERS", "PRODUCTS", "TITLES")
FIRST = [offer("a", 1, code=20), offer("a", 2, barcode=20), offer("a", 3, code=21), offer("a", 4, code=22)]
LAST = [*FIRST[:3], offer("a", 5, code=20, barcode=20), offer("a", 6), offer("a", 7, code=23, url="ftp://shop.test/")]


def seen_by_users(world):
    return json.loads(msgspec.json.encode([world.deployment.results(), sorted(world.entries().items())]))


def holds(now, then):
    """A later release may add fields."""
    if isinstance(then, dict):
        return all(name in now and holds(now[name], value) for name, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def restore(world, version):
    stored = json.loads(gzip.decompress((STORED / f"format-{version}.json.gz").read_bytes()))
    world.reset(model=False)
    for key, content in stored["objects"].items():
        world.resources.work.write_bytes(key, base64.b64decode(content))
    for name, items in stored["tables"].items():
        for item in items:
            body = {"body": {"B": base64.b64decode(item["body"]["B"])}} if "body" in item else {}
            client("dynamodb").put_item(TableName=world.resources.names[f"{name}_TABLE"], Item=item | body)
    return stored


@pytest.mark.parametrize("version", range(1, codec.FORMAT + 1))
def test_stored_data_opens_whole_and_work_goes_on(world, version):
    stored = restore(world, version)
    assert holds(seen_by_users(world), stored["seen"])
    changed = [*LAST[1:-1], offer("a", 8, code=23)]
    world.send(changed)
    # A product that nothing touched stays as its release wrote it, until a retraining.
    world.assert_same_as_direct(changed, seen=lambda product: (product.id, product.offers))
    world.retrain([*CATALOG, kettle(21)])
    world.assert_same_as_direct(changed)


def test_offers_of_format_1_gain_matching_by_words_at_the_next_retraining(world):
    restore(world, 1)
    titles = "Norvik Whistler enamel kettle", "Whistler kettle Norvik, enamel"
    offers = [
        *LAST[:-1],
        *(Offer(shop, shop, title, category="Kettles") for shop, title in zip("bc", titles, strict=True)),
    ]
    world.send(offers)
    assert [world.outcomes()[name].status for name in "bc"] == ["held", "held"]
    world.retrain([*CATALOG, kettle(21)])
    assert world.outcomes()["b"].product_id == world.outcomes()["c"].product_id is not None
    world.assert_same_as_direct(offers)


def test_a_later_format_is_refused():
    with pytest.raises(ProdsynthError, match="upgrade"):
        codec.decode(gzip.compress(json.dumps({"format": codec.FORMAT + 1, "value": 1}).encode()), int)


if __name__ == "__main__":
    with MotoStack() as stack:
        writer = World(stack)
        writer.send(FIRST)
        writer.send(LAST)
        writer.retrain([*CATALOG, kettle(21)])
        work = writer.resources.work
        dump = {
            "objects": {key: work.read_bytes(key) for key in work.files("") if not key.startswith("training/")},
            "tables": {name: list(Table(writer.resources.names[f"{name}_TABLE"]).scan()) for name in TABLES},
            "seen": seen_by_users(writer),
        }
    with (STORED / f"format-{codec.FORMAT}.json.gz").open("xb") as file:
        file.write(gzip.compress(msgspec.json.encode(dump)))
