import random

import msgspec
import pytest

from prodsynth.learning.categories import classifier as categories
from prodsynth.learning.categories.classifier import learn_categories
from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.categories.categorize import Categorizer, CategoryModel


def products(category, title, attribute, count=20):
    return [
        CatalogProduct(f"{category}{n}", category, title.format(n=101 + 37 * n), {attribute: "some"})
        for n in range(count)
    ]


KETTLES = products("Kettles", "Acme KT-{n} electric kettle", "Boil time")
TENTS = products("Tents", "Acme {n}DX/B dome tent", "Pole material")
LAMPS = products("Lamps", "Lumo L{n}9 desk lamp", "Bulb")
CATALOG = KETTLES + TENTS + LAMPS


def place(title, catalog=CATALOG, history=(), offers=(), merchant="shop", **fields):
    return Categorizer(learn_categories(catalog, history, offers))(Offer(merchant, "new", title, **fields))


@pytest.mark.parametrize(("title", "category"), [("Acme KT-999", "Kettles"), ("Acme 999DX/B", "Tents")])
def test_a_bare_code_is_placed_by_its_shape(title, category):
    assert place(title) == category


@pytest.mark.parametrize("catalog", [KETTLES, KETTLES + TENTS, CATALOG])
@pytest.mark.parametrize("given", [None, "Footwear"])
def test_an_offer_that_fits_nothing_is_held_however_few_the_categories(catalog, given):
    assert place("Leather hiking boots, size 44", catalog, category=given) is None
    assert place("Brewo cordless kettle 1.7 l", catalog, category=given) == "Kettles"


@pytest.mark.parametrize(
    ("given", "category"), [("tents", "Tents"), ("Outdoors > Camping > Tents", "Tents"), ("Tents > Lamps", "Lamps")]
)
def test_the_feed_can_name_the_category(given, category):
    assert place("???", category=given) == category


def test_attribute_names_settle_a_doubt():
    catalog = products("Kettles", "Acme {n}", "Boil time") + products("Tents", "Acme {n}", "Pole material")
    assert place("Acme 999", catalog, attributes=(("boil time", "2 min"),)) == "Kettles"
    assert place("Acme 999", catalog, attributes=(("pole material", "steel"),)) == "Tents"


def test_matched_offers_teach_another_language():
    history = [(Offer("laden", str(n), f"Wasserkocher Nr. {n}"), KETTLES[n]) for n in range(5)]
    assert place("Wasserkocher aus Glas") is None
    assert place("Wasserkocher aus Glas", history=history) == "Kettles"


def test_a_feed_category_is_learned_without_matches_and_for_its_merchant_alone():
    offers = [Offer("shop", str(n), f"Dome tent {n}", category="Dept 7") for n in range(30)]
    assert place("Acme Everest", offers=offers, category="Dept 7") == "Tents"
    assert place("Acme Everest", offers=offers, category="Dept 7", merchant="other") is None


def test_what_else_a_merchant_sells_does_not_let_a_stranger_in():
    offers = [Offer("shop", str(n), f"Dome tent {n}") for n in range(30)]
    assert place("Acme leather hiking boots", offers=offers) is None


def test_an_offer_that_fits_two_categories_alike_is_held():
    kettles = products("Kettles", "Acme Summit {n}", "Boil time")
    assert place("Acme Summit 999", kettles + LAMPS) == "Kettles"
    assert place("Acme Summit 999", kettles + LAMPS + products("Tents", "Acme Summit {n}", "Pole material")) is None


DESCRIBED = [Offer("other", str(n), f"Acme electric kettle Zephyr ZQ{n}") for n in range(70, 80)]


def test_a_bare_title_learns_from_unmatched_offers_that_say_more():
    assert place("Zephyr ZQ75") is None
    assert place("Zephyr ZQ75", offers=DESCRIBED) == "Kettles"


def test_unmatched_offers_teach_nothing_to_an_only_category_or_a_full_one(monkeypatch):
    assert learn_categories(KETTLES, [], DESCRIBED).weights == learn_categories(KETTLES, []).weights
    monkeypatch.setattr(categories, "MAX_CATEGORY_TEXTS", len(KETTLES))
    assert learn_categories(CATALOG, [], DESCRIBED).weights == learn_categories(CATALOG, []).weights


def test_an_offer_whose_feed_names_another_category_teaches_nothing():
    disputed = [msgspec.structs.replace(offer, category="Tents") for offer in DESCRIBED]
    assert learn_categories(CATALOG, [], disputed) == learn_categories(CATALOG, [])


def test_a_catalog_without_words_places_by_name_only():
    catalog = [CatalogProduct("1", "?", "", {})]
    assert place("Kettle", catalog) is None
    assert place("Kettle", catalog, category="?") == "?"


def test_training_on_the_closest_rivals_only_still_separates(monkeypatch):
    monkeypatch.setattr(categories, "MAX_RIVALS", 10)
    categorize = Categorizer(learn_categories(CATALOG, []))
    assert all(categorize(Offer("shop", "1", product.title)) == product.category for product in CATALOG)


@pytest.mark.parametrize("limit", [15, 30])  # the second leaves room for some unmatched offers
def test_the_model_is_the_same_in_any_order_and_survives_json(monkeypatch, limit):
    monkeypatch.setattr(categories, "MAX_CATEGORY_TEXTS", limit)
    catalog = list(CATALOG)
    offers = [Offer("shop", str(n), random.Random(n).choice(CATALOG).title, category="All") for n in range(150)]
    history = [(offers[n], CATALOG[n]) for n in range(10)]
    model = learn_categories(catalog, history, offers)
    for items in (catalog, history, offers):
        random.Random(0).shuffle(items)
    assert learn_categories(catalog, history, offers) == model
    assert msgspec.json.decode(msgspec.json.encode(model), type=CategoryModel) == model


def test_training_on_the_closest_rivals_still_tells_categories_apart(monkeypatch):
    monkeypatch.setattr(categories, "MAX_RIVALS", 100)
    assert [place(title) for title in ("Acme KT-999", "Acme 999DX/B", "Garden hose")] == ["Kettles", "Tents", None]
