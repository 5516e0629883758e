import random

import pytest

from prodsynth.records import Member
from prodsynth.synthesis.cluster import bridged_homes, split


def members(*key_lists):
    return [Member(("shop", str(number)), tuple(keys.split())) for number, keys in enumerate(key_lists)]


def grouped(*key_lists):
    return sorted("".join(ref[1] for ref, _ in cluster.offers) for cluster in split(members(*key_lists)))


def test_a_key_bridges_only_different_homes():
    assert bridged_homes("g", members("b g", "a g", "g")) == ("a", "b", "g")
    assert bridged_homes("g", members("a g", "a g")) == ()


def test_an_offer_with_two_keys_joins_their_clusters():
    assert grouped("a g", "a", "g") == ["012"]


def test_one_stray_key_does_not_merge_large_clusters():
    assert grouped("a g", "a g", "a g", "b g", "b", "b") == ["012", "345"]


def test_a_matched_offer_draws_others_to_its_product():
    (cluster,) = split(members("catalog:p1 a", "a", "a"))
    assert (cluster.product_id, cluster.in_catalog) == ("p1", True)


def test_catalog_products_never_merge():
    assert grouped("catalog:p1 a", "catalog:p2 a") == ["0", "1"]


def test_an_id_survives_a_new_offer():
    assert split(members("a"))[0].product_id == split(members("a", "a g"))[0].product_id


@pytest.mark.parametrize("seed", range(20))
def test_every_member_is_placed_once_in_any_order(seed):
    rng = random.Random(seed)
    homes = ["catalog:p1 ", "catalog:p2 ", "", "", "", ""]
    some = members(*(rng.choice(homes) + " ".join(rng.sample("abcdefghij", rng.randint(1, 3))) for _ in range(20)))
    clusters = split(some)
    assert sorted(ref for cluster in clusters for ref, _ in cluster.offers) == sorted(member.ref for member in some)
    assert split(rng.sample(some, len(some))) == clusters
