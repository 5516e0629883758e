from random import Random

import msgspec
import pytest

from prodsynth.learning.values.forms import learn_form
from prodsynth.learning.values.spans import learn_spans
from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.values.spans import SpanModel, SpanReader

WOODS, FINISHES = ("Oak", "Ash", "Black Walnut", "Beech", "Wild Cherry"), ("oiled", "waxed", "clear lacquered")


def bench(number, wood, finish, named=False):
    text = f"A sturdy seat for the hall, carved from {wood} and then {finish} by hand. It arrives in {number % 7} days."
    pairs = (("Timber", wood), ("Surface", finish)) if named else ()
    offer = Offer("shop", str(number), f"Bench no. {number}", attributes=(("description", text), *pairs))
    return offer, offer.title, CatalogProduct(str(number), "Benches", "Bench", {"Wood": wood, "Finish": finish})


def learned(named=False):
    random = Random(0)
    matched = [bench(number, random.choice(WOODS), random.choice(FINISHES), named) for number in range(40)]
    products = [product for _, _, product in matched]
    forms = {name: learn_form([one.attributes[name] for one in products]) for name in ("Wood", "Finish")}
    return learn_spans(matched, products, forms)


@pytest.fixture(scope="module")
def read():
    reader = SpanReader(msgspec.json.decode(msgspec.json.encode(learned()), type=SpanModel))
    return lambda offer: {claim.attribute: claim.value for claim in reader(offer, offer.title)}


def test_a_value_that_the_catalog_lacks_is_found_by_its_place(read):
    assert read(bench(99, "Larch", "waxed")[0]) == {"Wood": "Larch", "Finish": "waxed"}


@pytest.mark.parametrize("title", ["Bench no. 7", "", "!"])
def test_nothing_is_found_where_nothing_is_said(read, title):
    assert read(Offer("shop", "7", title)) == {}


def test_prose_is_not_searched_where_merchants_name_their_attributes():
    assert learned(named=True) is None
