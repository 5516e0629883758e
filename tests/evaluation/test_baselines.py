import random

import numpy as np
import pytest

from prodsynth.errors import ProdsynthError
from prodsynth.evaluation.baselines import BASELINES
from prodsynth.evaluation.baselines.dumas import soft_tfidf
from prodsynth.learning.examples import Example, Group
from prodsynth.local.direct import learn, run_direct
from prodsynth.local.emulator.on_moto import run_on_moto
from prodsynth.records import CatalogProduct, Match, Offer
from prodsynth.settings import Settings

ATTRIBUTES = ("Power", "Finish", "Volume")
RENAMED = ("Power draw", "Finish type", "Inner volume")


def values(number):
    return f"{1000 + 100 * number} W", ("Cream", "Copper", "Mint")[number % 3], f"1.{number % 4} l"


def kettle(merchant, names, number):
    pairs = (*zip(names, values(number), strict=True), ("Delivery", "Next day"))
    return Offer(merchant, str(number), f"Kettle {number}", category="Kettles", attributes=pairs)


CATALOG = [CatalogProduct(str(n), "Kettles", "Kettle", dict(zip(ATTRIBUTES, values(n), strict=True))) for n in range(9)]
OFFERS = [kettle(*shop, n) for shop in (("alike", ATTRIBUTES), ("unlike", RENAMED)) for n in range(9)]
MATCHES = [Match(offer.merchant, offer.id, offer.id) for offer in OFFERS]


def accepted(found, merchant="unlike"):
    return {(c.merchant_attribute, c.catalog_attribute) for c in found if c.accepted and c.merchant == merchant}


def scores(matcher, listed, offered, matched=True):
    catalog = [CatalogProduct(str(n), "C", "", attributes) for n, attributes in enumerate(listed)]
    offers = [Offer("shop", str(n), "", attributes=tuple(pairs.items())) for n, pairs in enumerate(offered)]
    group = Group("shop", "C", tuple(Example(offer, offer.id if matched else None) for offer in offers))
    return {(c.merchant_attribute, c.catalog_attribute): c.score for c in BASELINES[matcher]([group], catalog)}


@pytest.mark.parametrize("matcher", BASELINES)
def test_each_baseline_finds_renamed_attributes_in_any_order(matcher):
    _, found, _ = learn(CATALOG, MATCHES, OFFERS, Settings(matcher=matcher))
    assert accepted(found) == set(zip(RENAMED, ATTRIBUTES, strict=True))
    shuffled = [random.Random(0).sample(items, len(items)) for items in (CATALOG, MATCHES, OFFERS)]
    assert learn(*shuffled, Settings(matcher=matcher))[1] == found


@pytest.mark.parametrize("matcher", BASELINES)
@pytest.mark.parametrize(("listed", "offered"), [({}, {"b": "x"}), ({"a": "x"}, {}), ({"a": "-"}, {"b": "?"})])
def test_no_attributes_or_no_words_give_no_correspondences(matcher, listed, offered):
    assert scores(matcher, [listed], [offered]) == {}


def test_single_features_are_the_papers():
    listed, offered = [{"a": "red blue"}], [{"b": "red green"}]
    assert scores("jaccard-mc", listed, offered) == {("b", "a"): 0.3333}
    assert scores("js-mc", listed, offered) == {("b", "a"): 0.5}


def test_no_history_needs_no_matches():
    _, found, _ = learn(CATALOG, [], OFFERS, Settings(matcher="no-history"))
    assert accepted(found) == set(zip(RENAMED, ATTRIBUTES, strict=True))


def test_dumas_tells_equal_distributions_apart_by_their_products():
    listed = [{"a": "yes", "b": "no"}, {"a": "no", "b": "yes"}]
    offered = [{"y": "yes", "x": "no"}, {"y": "no", "x": "yes"}]
    assert scores("dumas", listed, offered) == {("y", "a"): 1.0, ("x", "b"): 1.0}


def test_soft_tfidf_counts_a_terms_closest_partner_only():
    similarity = soft_tfidf(np.array([[1.0]]), np.array([[0.6, 0.8]]), np.array([[0.95, 0.9]]))
    assert similarity[0, 0] == pytest.approx(0.95 * 0.6)


def test_naive_bayes_keeps_the_best_name_for_each_attribute():
    listed = [{"a": "red", "b": "steel"}]
    offered = [{"x": "red", "y": "red", "z": "steel"}, {"y": "odd"}]
    assert set(scores("naive-bayes", listed, offered, matched=False)) == {("x", "a"), ("z", "b")}


def test_coma_uses_names_where_values_tie():
    found = scores("coma", [{"has lid": "yes", "has filter": "yes"}], [{"lid": "yes", "filter": "yes"}], matched=False)
    assert set(found) == {("lid", "has lid"), ("filter", "has filter")}


def test_the_stack_refuses_a_baseline_before_it_starts(tmp_path):
    with pytest.raises(ProdsynthError, match="'dumas' is a baseline.*--on direct"):
        run_on_moto(tmp_path / "unread", None, [], Settings(matcher="dumas"))


def test_an_unknown_matcher_is_told_the_baselines_too(tmp_path):
    with pytest.raises(ProdsynthError, match="unknown matcher 'x'.*paper.*dumas"):
        run_direct(tmp_path / "unread", None, [], Settings(matcher="x"))
