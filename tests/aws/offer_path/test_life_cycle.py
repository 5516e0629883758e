import gzip

import pytest

from prodsynth.aws.storage.products import ProductEntry
from prodsynth.aws.storage.queues import OffersMessage
from prodsynth.records import Listing, Product
from shops import scripted_shop
from world import CATALOG, kettle, lines, offer

TWELVE = [offer("a", number, code=20 + number) for number in range(12)]


def statuses(world):
    return {name: outcome.status for name, outcome in world.outcomes().items()}


def test_an_unchanged_offer_causes_no_fetch_and_no_write_beyond_its_feed(world, watch):
    with scripted_shop() as shop:
        feed = [offer("a", 1, code=20, url=shop.url + "/1")]
        world.send(feed)
        watch.used.clear()
        world.send(feed)
    assert shop.paths == ["/robots.txt", "/1"]
    assert {function for function, _, _ in watch.used} == {"IngestFeedFunction", "StoreOffersFunction"}
    assert not [use for use in watch.used if use[1] == "dynamodb:BatchWriteItem"]


def test_a_changed_offer_updates_leaves_and_joins(world):
    others = [offer("b", 2, code=20), offer("b", 3, code=21)]
    for changed in (offer("a", 1, code=20), offer("a", 1, code=20, price="9.5"), offer("a", 1, code=21), offer("a", 1)):
        world.send([changed, *others])
        world.assert_same_as_direct([changed, *others])


def test_a_missing_offer_is_withdrawn_and_may_return(world):
    world.send(TWELVE)
    product = world.outcomes()["0"].product_id
    world.send(TWELVE[1:])
    assert (statuses(world)["0"], world.entries()[product].status) == ("withdrawn", "withdrawn")
    world.send(TWELVE)
    assert world.entries()[product].status == "active"


def test_an_offer_stays_while_another_feed_has_it(world):
    world.send(TWELVE[:2], key="feeds/a/first.jsonl")
    world.send(TWELVE[:1], key="feeds/a/second.jsonl")
    world.send(TWELVE[1:2], key="feeds/a/first.jsonl")
    world.assert_same_as_direct(TWELVE[:2])


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (lines(TWELVE[:2]), "shrank from 12 offers to 2"),
        (lines(TWELVE[:10])[:-30], "cut short"),
        (gzip.compress(lines(TWELVE[:10]))[:-12], "cut short"),
        (b"<html><body>Bad gateway</body></html>", "could not be read"),
        (b"", "could not be read"),
    ],
    ids=["tiny", "cut", "cut gzip", "error page", "empty"],
)
def test_a_doubtful_feed_withdraws_nothing_and_says_why(world, content, why):
    world.send(TWELVE)
    world.send(content)
    assert why in world.deployment.feeds()[0].notice
    assert {entry.status for entry in world.entries().values()} == {"active"}
    world.send(TWELVE[:11])  # the offers that the doubtful version lacked are still known
    world.assert_same_as_direct(TWELVE[:11])


def test_a_tiny_feed_may_be_meant(world):
    world.send(TWELVE)
    world.send(TWELVE[:2], allow_shrink=True)
    world.assert_same_as_direct(TWELVE[:2])


def test_a_row_that_turns_bad_keeps_its_last_good_version(world):
    world.send(TWELVE[:2])
    world.send(lines(TWELVE[:1]) + b'{"merchant": "a", "id": "1", "title": ""}\n')
    result = world.deployment.results()
    assert len(result.products) == 2
    assert [outcome.id for outcome in result.outcomes if outcome.status == "rejected"] == ["1"]


def test_late_messages_of_an_older_version_change_nothing(world):
    old, new = [offer("a", 1, code=20), offer("a", 2, code=21)], [offer("a", 1, code=22), offer("a", 3, code=23)]
    world.send(old)
    world.send(new)
    late = OffersMessage("late", "feeds/all.jsonl", 1, tuple(old), withdrawn=(("a", "3"),))
    world.resources.queue("OFFERS").send_all([late], lambda _: "lane", lambda messages: messages[0])
    event = '{"Records": [{"s3": {"object": {"key": "feeds/all.jsonl", "versionId": "older"}}}]}'
    assert world.stack.invoke("IngestFeedFunction", {"Records": [{"messageId": "1", "body": event}]}) == {
        "batchItemFailures": []
    }
    world.stack.drain()
    world.assert_same_as_direct(new)
    assert world.deployment.feeds()[0].version == 2


def test_offers_wait_for_the_first_model(world):
    world.reset(model=False)
    world.send(TWELVE)
    assert set(statuses(world).values()) == {"waiting"}
    world.retrain(CATALOG)
    world.assert_same_as_direct(TWELVE)


def test_a_product_that_enters_the_catalog_points_there(world):
    world.send(TWELVE[:2])
    product = world.outcomes()["0"].product_id
    world.retrain([*CATALOG, kettle(20)])
    entry = world.entries()[product]
    assert entry == ProductEntry(product, "in_catalog", moved_to="k20", last_offers=entry.last_offers)
    assert [offer.id for offer in entry.last_offers] == ["0"]
    assert (world.outcomes()["0"].status, world.outcomes()["0"].product_id) == ("matched", "k20")


def test_a_merged_id_points_to_its_heir(world):
    apart = [offer("a", 1, code=20), offer("a", 2, barcode=20)]
    world.send(apart)
    heir, merged = (world.outcomes()[name].product_id for name in "12")
    world.send([*apart, offer("a", 3, code=20, barcode=20)])
    entry = world.entries()[merged]
    assert entry == ProductEntry(merged, "merged", moved_to=heir, last_offers=entry.last_offers)


def test_work_follows_the_change(world, watch):
    def rows_touched(stored):
        world.reset()
        world.send([offer("a", number, code=100 + number) for number in range(stored)])
        touched = []

        def count(invocation, operation, parameters, send):
            assert operation != "Scan"
            for request in parameters.get("RequestItems", {}).values():
                touched.extend(request["Keys"] if operation == "BatchGetItem" else request)
            return send(parameters)

        watch.interfere = count
        world.send([offer("b", 1, code=100)], key="feeds/b.jsonl")
        watch.interfere = None
        return len(touched)

    assert 0 < rows_touched(1) == rows_touched(130)


def test_keys_with_spaces_plus_signs_and_accents(world):
    world.send(b"id,title\n1,Norvik KT-2010 kettle\n", key="feeds/Café + Co/liste été+2%20.csv")
    assert (world.outcomes()["1"].merchant, statuses(world)["1"]) == ("Café + Co", "synthesized")


def test_a_product_with_ten_thousand_offers_fits_an_item(world):
    listings = tuple(Listing("a", str(n), f"Kettle {hash((n, 1))}", "code:norvik:kt2010") for n in range(10_000))
    entry = ProductEntry("new-1", "active", Product("new-1", "Kettles", "Kettle", {"Power": "2000 W"}, {}, listings))
    world.resources.products.put_changed([entry])
    [item] = world.resources.products.table.scan()
    assert len(str(item)) < 2000 and world.entries()["new-1"] == entry


def test_scans_read_past_the_first_page(world):
    table = world.resources.offers.table
    table.write({"id": {"S": f"other/{number}"}, "body": {"B": bytes(60_000)}} for number in range(40))
    assert len(list(table.pages())) > 1 and len(list(table.scan())) == 40


def test_overrides_survive_retraining(world):
    world.send(TWELVE[:1])
    product = world.outcomes()["0"].product_id
    pin = f"action,product_id,catalog_attribute,value\npin,{product},Power,5 W\n"
    world.resources.inputs.write_bytes("overrides/mine.csv", pin.encode())
    for catalog in (CATALOG, [*CATALOG, kettle(30)]):
        world.retrain(catalog)
        assert world.entries()[product].product.attributes["Power"] == "5 W"
    world.resources.inputs.delete("overrides/mine.csv")
    world.retrain(CATALOG)
    assert world.entries()[product].product.attributes["Power"] == "2000 W"
