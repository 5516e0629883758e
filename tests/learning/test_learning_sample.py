import random
from collections import Counter

import pytest

from prodsynth.demo.sample import make_sample
from prodsynth.learning.examples import group_examples
from prodsynth.learning.prepare import prepare
from prodsynth.learning.sample import MAX_FEED_CATEGORIES, draw_sample
from prodsynth.local.direct import learning as local
from prodsynth.records import CatalogProduct, Match, Offer, Override
from prodsynth.settings import Settings

CATALOG = [CatalogProduct("k", "Kettles", "Kettle", {"Power": "2 kW"})]


def offers_of(merchant, count, feed_category=None):
    return [Offer(merchant, f"{feed_category}{number}", "Kettle", category=feed_category) for number in range(count)]


def test_few_offers_are_all_kept():
    offers = offers_of("shop", 10)
    assert draw_sample(CATALOG, [Match(*offers[0].ref, "k")], offers[::-1], limit=10) == (offers, set())


@pytest.mark.parametrize("seed", range(20))
def test_any_order_of_arrival_gives_the_same_bounded_sample(seed):
    draw = random.Random(seed)
    offers = [
        offer
        for shop in "abcde"
        for feed_category in "xyz"
        for offer in offers_of(shop, draw.choice([1, 5, 100]), feed_category)
    ]
    matches = [Match(*offer.ref, "k") for offer in offers if draw.random() < 0.1]
    limit = draw.randint(5, len(offers) // 2)
    sample = draw_sample(CATALOG, matches, offers, limit=limit)
    draw.shuffle(offers)
    assert len(sample.offers) == limit
    assert draw_sample(CATALOG, matches[::-1], iter(offers), limit=limit) == sample


def test_small_merchants_and_small_feed_categories_get_more_than_their_share():
    offers = offers_of("big", 10_000, "x") + offers_of("big", 1, "y") + offers_of("small", 100, "x")
    drawn = Counter((offer.merchant, offer.category) for offer in draw_sample(CATALOG, [], offers, limit=220).offers)
    assert drawn["big", "y"] == 1
    assert 12 <= drawn["small", "x"] <= 30


def test_a_merchant_with_a_feed_category_for_each_offer_leaves_room_for_others():
    odd = [Offer("odd", str(number), "Kettle", category=str(number)) for number in range(4 * MAX_FEED_CATEGORIES)]
    sample = draw_sample(CATALOG, [], odd + offers_of("shop", 1000), limit=2 * MAX_FEED_CATEGORIES)
    assert sum(offer.merchant == "shop" for offer in sample.offers) > 5


def test_matched_offers_are_favoured():
    matched = offers_of("shop", 2000, "x")
    matches = [Match(*offer.ref, "k") for offer in matched]
    sample = draw_sample(CATALOG, matches, matched + offers_of("shop", 2000, "y"), limit=500)
    assert 370 <= sum(offer.category == "x" for offer in sample.offers) <= 430


def test_matches_and_overrides_are_checked_against_all_offers():
    offers = offers_of("shop", 50)
    matches = [Match(*offer.ref, "k") for offer in offers[1:]]
    given = [*matches, Match("shop", "gone", "k")]
    overrides = [Override("apart", merchant="shop", offer_id=offers[0].id)]
    sample = draw_sample(CATALOG, given, offers, overrides, limit=5)
    groundwork = prepare(CATALOG, given, sample.offers, Settings(), overrides, sample.left_out)
    assert set(groundwork.matches) == set(matches)
    assert groundwork.warnings == ["ignored 1 match that names an offer that is not in the feeds"]
    assert groundwork.corrected == offers[:1]
    assert [len(group.examples) for group in group_examples(groundwork, CATALOG, sample.offers)] == [6]


@pytest.mark.parametrize("categories", [1, None])
def test_all_cores_learn_what_one_does(monkeypatch, categories):
    sample = make_sample(products_per_category=12)
    kept = sorted({product.category for product in sample.catalog})[:categories]
    inputs = [product for product in sample.catalog if product.category in kept], sample.matches, sample.offers
    alone = local.learn(*inputs, Settings())
    monkeypatch.setattr(local, "MIN_RECORDS_TO_SPREAD", 0)
    assert local.learn(*inputs, Settings()) == alone
