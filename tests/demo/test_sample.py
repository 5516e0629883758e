from collections import defaultdict

import pytest
from stdnum import ean

import prodsynth
from prodsynth.demo.sample import make_sample, page_path, write_sample
from prodsynth.demo.shop import serve_pages
from prodsynth.pages.extraction.extract import extract_page


@pytest.fixture(scope="module")
def sample():
    return make_sample()


def test_the_seed_decides_the_sample(sample):
    assert make_sample() == sample != make_sample(seed=1)


def test_the_truth_is_consistent(sample):
    gtins = [product.attributes["GTIN"] for product in sample.catalog + sample.hidden if product.category != "Teas"]
    assert len(set(gtins)) == len(gtins) and all(map(ean.is_valid, gtins))
    assert all(sample.product_of[match.merchant, match.offer_id] == match.product_id for match in sample.matches)
    assert set(sample.product_of.values()) == {product.id for product in sample.catalog + sample.hidden}


def test_the_files_do_not_give_away_hidden_products(sample, tmp_path):
    write_sample(sample, tmp_path)
    written = "".join(path.read_text() for path in tmp_path.iterdir())
    assert f'"{sample.catalog[0].id}"' in written
    assert not [product.id for product in sample.hidden if product.id in written]


def test_every_layout_states_its_offers_pairs(sample):
    for offer in {offer.merchant: offer for offer in sample.offers}.values():
        assert set(offer.attributes) <= set(extract_page(sample.pages[page_path(offer)].encode()).attributes)


def test_the_hidden_products_are_recovered_from_the_shop(sample, tmp_path):
    settings = prodsynth.Settings(fetch=prodsynth.FetchSettings(allow_private_hosts=True, requests_per_second=1000))
    with serve_pages(sample.pages) as shop_url:
        files = write_sample(sample, tmp_path, shop_url)
        result = prodsynth.run(catalog=files.catalog, matches=files.matches, feeds=files.feeds, settings=settings)

    offers_of = defaultdict(set)
    for ref, product_id in sample.product_of.items():
        offers_of[product_id].add(ref)
    truth = {frozenset(offers_of[product.id]): product for product in sample.hidden}
    found = {frozenset((offer.merchant, offer.id) for offer in product.offers): product for product in result.products}
    assert len(truth.keys() & found.keys()) >= 0.9 * max(len(truth), len(found))
    assert sum(truth[offers].category == "Teas" for offers in truth.keys() & found.keys()) >= 7  # of 8, with no codes

    right = [
        value.replace(" ", "").lower() == truth[offers].attributes[name].replace(" ", "").lower()
        for offers in truth.keys() & found.keys()
        for name, value in found[offers].attributes.items()
    ]
    assert sum(right) >= 0.95 * len(right)
    assert sum(right) >= 0.8 * sum(len(product.attributes) for product in sample.hidden)
