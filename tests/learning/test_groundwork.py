import random

import pytest
from msgspec.structs import replace

from prodsynth.errors import InputError, ProdsynthError
from prodsynth.learning.examples import MAX_UNMATCHED, group_examples
from prodsynth.learning.prepare import prepare
from prodsynth.records import CatalogProduct, Match, Offer, Override
from prodsynth.settings import Settings
from prodsynth.synthesis.categories.categorize import Categorizer
from prodsynth.synthesis.identity.keys import KeyAttributes

GTINS = ["4006381333931", "036000291452", "96385074"]
KETTLES = [
    CatalogProduct(f"k{n}", "Kettles", f"Electric kettle {n}", {"Model": f"K-{n}1", "Bars": gtin, "Power": f"{n}00 W"})
    for n, gtin in enumerate(GTINS, 1)
]
TENTS = [CatalogProduct(f"t{n}", "Tents", f"Dome tent {n}", {"Ref": f"DT-{n}05", "Model": "Z1"}) for n in range(12)]
LAMPS = [CatalogProduct("l1", "Lamps", "Desk lamp", {})]


def test_an_empty_catalog_is_refused():
    with pytest.raises(InputError, match="no products"):
        prepare([], [], [], Settings())


def test_an_unknown_matcher_is_refused():
    with pytest.raises(ProdsynthError, match="unknown matcher 'x'"):
        prepare(KETTLES, [], [], Settings(matcher="x"))


def test_unusable_matches_are_counted():
    rows = [("1", "k1"), ("1", "k1"), ("2", "gone"), ("2", "lost"), ("9", "k1"), ("3", "k1"), ("3", "k2")]
    offers = [Offer("shop", offer_id, "Kettle") for offer_id in "123"]
    groundwork = prepare(KETTLES, [Match("shop", *row) for row in rows], offers, Settings())
    assert groundwork.matches == [Match("shop", "1", "k1")]
    assert groundwork.warnings == [
        "ignored 2 matches that name a product that is not in the catalog",
        "ignored 2 matches that name an offer that is matched to several products",
        "ignored 1 match that names an offer that is not in the feeds",
    ]


def test_keys_are_found_by_name_shape_and_check_digit():
    keys = prepare(KETTLES + TENTS, [], [], Settings()).keys
    assert keys.attributes == {
        "Kettles": KeyAttributes(("Model",), ("Bars",), gtin_digits={"Bars": 12}),
        "Tents": KeyAttributes(("Ref",)),
    }
    assert keys.products["gtin:00036000291452"] == ("k2",)


def test_settings_override_the_keys():
    groundwork = prepare(KETTLES, [], [], Settings(key_attributes={"Kettles": ["Power", "Typo"]}))
    assert groundwork.keys.attributes["Kettles"] == KeyAttributes(("Power",), gtin_digits={"Bars": 12})
    assert groundwork.warnings == ["key_attributes: the catalog has no attribute 'Typo' in category 'Kettles'"]


@pytest.mark.parametrize("catalog", [KETTLES + TENTS, KETTLES + TENTS + LAMPS])
@pytest.mark.parametrize(
    ("title", "given", "category"),
    [
        ("Steel kettles, electric", None, "Kettles"),
        ("Family dome tent", "Outdoors", "Tents"),
        ("Family dome tent", "kettles", "Kettles"),
        ("???", None, None),
    ],
)
def test_category_comes_from_the_feed_or_else_the_title(catalog, title, given, category):
    categorize = Categorizer(prepare(catalog, [], [], Settings()).categories)
    assert categorize(Offer("shop", "1", title, category=given)) == category


def test_the_sample_is_bounded_and_the_same_in_any_order():
    offers = [Offer("shop", str(number), "Kettle") for number in range(5 * MAX_UNMATCHED)]
    groundwork = prepare(KETTLES, [Match("shop", "7", "k1")], offers, Settings())
    (group,) = group_examples(groundwork, KETTLES, offers)
    assert len(group.examples) == MAX_UNMATCHED + 1
    assert [example.offer.id for example in group.examples if example.product_id] == ["7"]
    random.Random(0).shuffle(offers)
    assert group_examples(groundwork, KETTLES, offers) == [group]


def test_attributes_that_are_the_key_together_leave_the_gtins_to_learn_from():
    catalog = [
        CatalogProduct(f"t{n}", "Teas", f"Ulm {leaf}", {"Maker": "Ulm", "Leaf": leaf, "Barcode": code})
        for n, (leaf, code) in enumerate([("green", "4006381333931"), ("black", "5901234123457")])
    ]
    offers = [Offer("a", "1", "Loose tea", gtin="4006381333931")]
    groundwork = prepare(catalog, [], offers, Settings(key_attributes={"Teas": ["Maker", "Leaf"]}))
    assert groundwork.derived == [Match("a", "1", "t0")]


@pytest.mark.parametrize(("verdicts", "learned"), [([], ["k1"]), (["approve"], ["k1", "new-2"])])
def test_a_product_that_was_imported_unseen_is_no_history(verdicts, learned):
    catalog = [KETTLES[0], replace(KETTLES[1], id="new-2")]
    offers = [Offer("a", gtin, "Kettle", gtin=gtin) for gtin in GTINS[:2]]
    overrides = [Override(action, product_id="new-2") for action in verdicts]
    assert sorted(one.product_id for one in prepare(catalog, [], offers, Settings(), overrides).derived) == learned
    assert len(prepare(catalog[1:], [], offers, Settings()).derived) == 1  # unless its category has no others
