"""Titles and doubts, on the demo's sample with a few awkward offers added."""

import pytest
from msgspec.structs import replace

from prodsynth.demo.sample import make_sample
from prodsynth.learning.readiness.titles import learn_titles
from prodsynth.local.direct import learn, synthesize
from prodsynth.records import CatalogProduct, Cluster, Link, Offer, Product, ReconciledOffer
from prodsynth.settings import Settings
from prodsynth.synthesis.fuse import Fuser
from prodsynth.synthesis.readiness.same_title import among_namesakes
from prodsynth.synthesis.readiness.titles import Titler

SAMPLE = make_sample()
VALUES = (("Capacity", "1.5 l"), ("Power", "2200 W"), ("Material", "Glass"), ("Finish", "Red"), ("Keep Warm", "No"))


@pytest.fixture(scope="module")
def model():
    return learn(SAMPLE.catalog, SAMPLE.matches, SAMPLE.offers, Settings())[0]


def kettle(title="Kelvarra KZ-9901 Electric Kettle", attributes=VALUES, merchant="bramblecart"):
    return Offer(merchant, "x", title, category="Kettles", attributes=attributes)


def made(model, *offers):
    [product], _, _ = synthesize(model, offers)
    return product


def kinds(product):
    return {doubt.kind for doubt in product.doubts}


def test_nearly_all_hidden_products_are_ready_and_have_the_catalogs_title(model):
    products, _, _ = synthesize(model, SAMPLE.offers)
    hidden = {product.id: product for product in SAMPLE.hidden}
    ready = [
        (one, hidden.get(SAMPLE.product_of[one.offers[0].merchant, one.offers[0].id])) for one in products if one.ready
    ]
    assert len(ready) >= 0.85 * len(hidden) and all(truth for _, truth in ready)
    assert all(one.title.split()[:2] == truth.title.split()[:2] for one, truth in ready)
    assert not [one.title for one, _ in ready if "NEW" in one.title or "delivery" in one.title]
    assert all(bool(product.doubts) != product.ready for product in products)


@pytest.mark.parametrize(
    ("offer", "kind"),
    [
        (kettle(attributes=()), "incomplete"),
        (kettle("Lot of 5 Kelvarra KZ-9901 Electric Kettle"), "lot"),
        (kettle("Kelvarra glass boiler"), "title"),
    ],
)
def test_a_doubt_says_what_is_wrong(model, offer, kind):
    assert made(model, kettle()).ready
    product = made(model, offer)
    assert not product.ready and kind in kinds(product)


def test_other_goods_are_not_ready(model):
    assert "other_goods" in kinds(made(model, kettle("Limeaway LW-2040 descaler tablets", ())))


def test_a_lot_does_not_attach_to_the_product_that_it_names(model):
    known = SAMPLE.catalog[0]
    _, outcomes, _ = synthesize(model, [kettle(known.title), kettle(f"Lot of 5 {known.title}", merchant="wickerloft")])
    assert [outcome.product_id == known.id for outcome in outcomes] == [True, False]


@pytest.mark.parametrize(
    ("block", "other", "kind"),
    [("catalog:P0001", "P0001", "in_catalog"), ("code:x1", "P0001", "in_catalog"), ("code:x1", "new-2", "duplicate")],
)
def test_a_likely_duplicate_is_named(model, block, other, kind):
    _, _, [offer] = synthesize(model, [kettle()])
    link = Link(offer.keys[0], block, 0.49, "unlikely", other, outranked=True)
    strict = Fuser(model.fusion, replace(model.settings, min_readiness=0.99))
    product = strict(Cluster("new-1", False, ((offer.ref, offer.keys[0]),), (link,)), [offer])
    assert (kind, other) in [(doubt.kind, doubt.product_id) for doubt in product.doubts]


def test_of_two_products_with_one_title_the_better_supported_stays_ready():
    ranks = {"new-1": 1, "new-2": 3}
    lesser, greater = (among_namesakes(Product(name, "Tea", "Tea", {}, ready=True), ranks) for name in ranks)
    assert greater.ready and not lesser.ready and lesser.doubts[0].product_id == "new-2"


def title_of(catalog, values, *titles):
    offers = [ReconciledOffer(f"shop {n}", "1", title) for n, title in enumerate(titles)]
    return Titler(learn_titles(catalog, [])[0])("Lamps", values, offers)


def lamps(pattern):
    values = [
        {"Make": make, "Ref": f"L{n}00X", "Height": f"{20 + n} cm ({8 + n} in)"}
        for n, make in enumerate(["Oriel", "Lumo"] * 3)
    ]
    return [CatalogProduct(one["Ref"], "Lamps", pattern.format(**one, Short=one["Height"][:5]), one) for one in values]


def test_a_title_has_the_catalogs_order_words_and_punctuation():
    values = {"Make": "Vesk", "Ref": "V12", "Height": "45 cm (18 in)"}
    assert (
        title_of(lamps("{Make} Desk Lamp {Ref}, {Short}"), values, "SALE!! v12 by vesk") == "Vesk Desk Lamp V12, 45 cm"
    )


def test_without_a_pattern_a_title_is_the_words_that_offers_share():
    titles = "NEW Harbour Light pendant, free post", "Harbour Light pendant (", "Buy Harbour Light pendant"
    assert title_of([], {}, *titles) == "Harbour Light pendant"


@pytest.mark.parametrize("title", ["", "!!!", "7"])
def test_a_title_is_never_empty(title):
    assert title_of(lamps("{Make} {Ref}"), {}, title)
