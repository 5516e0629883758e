import csv
import gzip
from collections import Counter
from random import Random

import pytest
from generate import TrueProduct, generate, plan_categories, read_truth
from quality import Tally, quality_of, same_value
from stdnum import ean

from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.offers import read_offers
from prodsynth.output.results import write_json_lines


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    generate(folder, 600, seed=3)
    return folder


@pytest.fixture(scope="module")
def products(case):
    return [truth for truth in read_truth(case) if isinstance(truth, TrueProduct)]


def test_the_seed_decides_the_case(case, tmp_path):
    def offers(folder):
        return gzip.decompress((folder / "offers.jsonl.gz").read_bytes())

    generate(tmp_path / "same", 600, seed=3)
    generate(tmp_path / "other", 600, seed=4)
    assert offers(case) == offers(tmp_path / "same") != offers(tmp_path / "other")


@pytest.mark.parametrize(("offers", "merchants", "categories"), [(856_781, 1_143, 498), (85_678, 114, 50)])
def test_the_plan_has_the_papers_shape(offers, merchants, categories):
    plans = plan_categories(offers, Random(1))
    assert (sum(plan.offers for plan in plans), len(plans)) == (offers, categories)
    assert len({merchant for plan in plans for merchant, _ in plan.merchants}) == merchants
    assert plans[0].offers > 20 * plans[-1].offers


def test_the_files_agree_with_the_truth(case, products):
    offers = list(read_offers(case / "offers.jsonl.gz"))
    owner = {ref: product for product in products for ref in product.offers}
    matches = read_matches(case / "matches.csv")
    assert Counter(offer.ref for offer in offers) == Counter(owner.keys()) and len(offers) == 600
    assert 19 < sum(len(offer.attributes) for offer in offers) / 600 < 21
    catalog = {product.id for product in read_catalog(case / "catalog.jsonl")}
    assert catalog == {product.item.id for product in products if product.in_catalog}
    assert matches and all(owner[m.merchant, m.offer_id].item.id == m.product_id in catalog for m in matches)
    assert all(ean.is_valid(product.item.attributes["GTIN"]) for product in products)


def test_quality_counts_what_is_right_and_what_is_missing(case, products, tmp_path):
    product = next(product for product in products if len(product.offers) == 3 and not product.in_catalog)
    stranger = next(other for other in products if other.in_catalog).offers[0]
    placed = [{"merchant": m, "id": i, "product_id": "new"} for m, i in (*product.offers, stranger)]
    write_json_lines(tmp_path / "offers.jsonl", placed)
    write_json_lines(
        tmp_path / "products.jsonl", [{"id": "new", "attributes": product.item.attributes | {"Brand": "x"}}]
    )
    with (tmp_path / "correspondences.csv").open("w", newline="") as file:
        csv.writer(file).writerow(("merchant", "category", "merchant_attribute", "catalog_attribute", "accepted"))

    names, pairs, values = quality_of(case, tmp_path).values()

    assert names.right == 0 < names.true
    assert pairs == Tally(3, 6, sum(len(p.offers) * (len(p.offers) - 1) // 2 for p in products))
    assert values.right + 1 == values.found == len(product.item.attributes) < values.true


def test_values_are_compared_across_units():
    assert same_value("10in", "25.4 cm")
    assert not same_value("10 in", "10 cm")
    assert not same_value("10 kg", "10 cm")
