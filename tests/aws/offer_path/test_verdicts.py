"""Verdicts on the stack, where a product's id follows its keys."""

import pytest

from prodsynth.records import CatalogProduct
from world import CATALOG, offer


@pytest.fixture
def decide(world):
    def decide(*rows):
        text = "\n".join(["action,product_id,value,other_product_id,catalog_attribute", *map(",".join, rows), ""])
        world.resources.inputs.write_bytes("overrides/overrides", text.encode())
        world.retrain(CATALOG)

    yield decide
    world.resources.inputs.delete("overrides/overrides")


def products(world):
    return [entry.product for entry in world.entries().values() if entry.product]


def test_a_verdict_outlives_a_new_key_and_a_lost_one(world, decide):
    by_barcode, by_both = offer("a", 1, barcode=20), offer("b", 2, code=20, barcode=20)
    world.send([by_barcode])
    [first] = products(world)
    decide(("pin", first.id, "9 W", "", "Power"), ("retitle", first.id, "Mine"))
    for offers in ([by_barcode, by_both], [by_both], [by_barcode, by_both], [by_barcode]):
        world.send(offers, allow_shrink=True)
        assert [(one.title, one.attributes["Power"]) for one in products(world)] == [("Mine", "9 W")]


def test_a_merge_lasts_through_later_trainings(world, decide):
    world.send([offer("a", 1, code=20), offer("a", 2, code=21)])
    one, two = (product.id for product in products(world))
    for _ in range(2):
        decide(("merge", one, "", two))
        assert [(product.id, len(product.offers)) for product in products(world)] == [(two, 2)]


def test_of_two_products_with_one_title_one_is_ready_as_in_a_direct_run(world, decide):
    small, large = [offer("a", 1, code=20, barcode=20)], [offer(shop, 2, code=21, barcode=21) for shop in "ab"]
    world.send(small + large)
    decide(*(("retitle", product.id, "Kettle") for product in products(world)))
    for offers, size in ((small + large, 2), (small, 1)):
        world.send(offers, allow_shrink=True)
        world.assert_same_as_direct(offers)
        assert [len(product.offers) for product in products(world) if product.ready] == [size]


def test_a_product_that_joins_the_catalog_under_its_own_id_is_no_longer_new(world):
    world.send([offer("a", 1, code=20)])
    [made] = products(world)
    world.retrain([*CATALOG, CatalogProduct(made.id, made.category, made.title, made.attributes)])
    assert products(world) == [] and world.outcomes()["1"].product_id == made.id
    world.retrain(CATALOG)
    assert [product.id for product in products(world)] == [made.id]


def test_a_reused_offer_id_leads_no_product_id_to_other_goods(world):
    world.send([offer("a", 1, code=20)])
    [made] = products(world)
    world.send([offer("a", 1, code=21)])
    assert world.entries()[made.id].status == "withdrawn"
