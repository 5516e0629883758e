import json
import random

import msgspec

from prodsynth.local.direct import learn, run_direct, synthesize
from prodsynth.records import CatalogProduct, Match, Offer
from prodsynth.settings import Settings
from prodsynth.synthesis.model import Model

NAMES = {"alike": ("MPN", "Power", "Finish"), "unlike": ("Article", "Wattage", "Look")}


def specification(number):
    return f"KT-{number}01", f"{1000 + 100 * number} W", ("Cream", "Copper", "Mint")[number % 3]


def kettle(merchant, number):
    pairs = (*zip(NAMES[merchant], specification(number), strict=True), ("Delivery", "Next day"))
    return Offer(merchant, str(number), f"Kettle {number}", attributes=pairs)


CATALOG = [
    CatalogProduct(f"p{n}", "Kettles", f"Kettle {n}", dict(zip(NAMES["alike"], specification(n), strict=True)))
    for n in range(7)
]
MATCHES = [Match(merchant, str(number), f"p{number}") for merchant in NAMES for number in range(6)]
OFFERS = [kettle(merchant, number) for merchant in NAMES for number in range(8)] + [kettle("unlike", 8)]


def outcomes_of(offers, matches=MATCHES):
    model, _, _ = learn(CATALOG, matches, OFFERS, Settings())
    products, outcomes, _ = synthesize(model, offers)
    return products, {(outcome.merchant, outcome.id): outcome for outcome in outcomes}


def test_new_products_are_made_in_the_catalogs_terms():
    products, outcomes = outcomes_of(OFFERS)
    by_id = {product.id: product for product in products}
    assert len(by_id) == 2
    assert outcomes["alike", "7"].product_id == outcomes["unlike", "7"].product_id
    assert by_id[outcomes["unlike", "8"].product_id].attributes == {
        "MPN": "KT-801",
        "Power": "1800 W",
        "Finish": "Mint",
    }


def test_an_offer_for_a_catalog_product_makes_no_duplicate():
    products, outcomes = outcomes_of([kettle("unlike", 6)])
    assert products == []
    assert (outcomes["unlike", "6"].status, outcomes["unlike", "6"].product_id) == ("matched", "p6")


def test_feed_columns_serve_a_merchant_that_was_never_seen():
    (product,), _ = outcomes_of([Offer("newcomer", "1", "Kettle", mpn="KT-901", attributes=(("power", "900 W"),))])
    assert product.attributes == {"MPN": "KT-901", "Power": "900 W"}


def test_a_name_with_several_values_keeps_each_once():
    pairs = ("Finish", "Mint"), ("Finish", "Cream"), ("Finish", "mint")
    (product,), _ = outcomes_of([Offer("alike", "9", "Kettle", mpn="KT-901", attributes=pairs)])
    assert product.attributes["Finish"] == "Mint, Cream"


def test_without_matches_an_offer_with_unknown_names_is_matched_by_its_words():
    _, outcomes = outcomes_of(OFFERS, matches=[])
    assert outcomes["alike", "7"].status == "synthesized"
    assert outcomes["unlike", "7"].product_id == outcomes["alike", "7"].product_id


def test_order_and_storage_of_the_model_change_nothing():
    catalog = [*CATALOG, CatalogProduct("t1", "Tents", "Dome tent", {})]
    model, correspondences, _ = learn(catalog, MATCHES, OFFERS, Settings())
    shuffled = [random.Random(0).sample(rows, len(rows)) for rows in (catalog, MATCHES, OFFERS)]
    other, other_correspondences, _ = learn(*shuffled, Settings())
    stored = msgspec.json.encode(other)
    assert (stored, other_correspondences) == (msgspec.json.encode(model), correspondences)
    assert synthesize(msgspec.json.decode(stored, type=Model), shuffled[2]) == synthesize(model, OFFERS)


def test_of_two_feeds_with_one_offer_the_last_by_name_wins_and_the_other_is_accounted_for(tmp_path):
    catalog = tmp_path / "catalog.jsonl"
    catalog.write_bytes(msgspec.json.Encoder().encode_lines(CATALOG))
    feeds = [tmp_path / "tuesday.jsonl", tmp_path / "monday.jsonl"]
    for feed in feeds:
        offer = {"merchant": "shop", "id": "1", "title": feed.stem, "category": CATALOG[0].category}
        feed.write_text(json.dumps(offer | {"attributes": {"MPN": "X-1"}}))
    result = run_direct(catalog, None, feeds, Settings())
    assert [product.title for product in result.products] == ["tuesday"]
    assert [outcome.status for outcome in result.outcomes] == ["synthesized", "rejected"]
    assert "monday.jsonl" in result.outcomes[1].reason
