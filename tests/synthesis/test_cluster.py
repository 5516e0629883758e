import random

import pytest

from prodsynth.records import Member
from prodsynth.synthesis.cluster import split
from prodsynth.synthesis.components import MAX_BLOCKS, WholeGraph, cluster_all, components
from prodsynth.synthesis.identity.ties import bridged_blocks


def members(*key_lists):
    return [Member(("shop", str(number)), tuple(keys.split())) for number, keys in enumerate(key_lists)]


def grouped(*key_lists):
    return sorted("".join(ref[1] for ref, _ in cluster.offers) for cluster in split(members(*key_lists)))


def test_a_key_bridges_only_different_blocks():
    assert bridged_blocks("gtin:1", members("b gtin:1", "a gtin:1", "gtin:1")) == ("a", "b", "gtin:1")
    assert bridged_blocks("gtin:1", members("a gtin:1", "a gtin:1")) == ()


def test_a_code_bridges_only_to_the_block_that_leads_it():
    assert bridged_blocks("g", members("a g", "a g", "b g", "g")) == ("a", "g")
    assert bridged_blocks("g", members("a g", "b g", "g")) == ()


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
    blocks = ["catalog:p1 ", "catalog:p2 ", "", "", "", ""]
    some = members(*(rng.choice(blocks) + " ".join(rng.sample("abcdefghij", rng.randint(1, 3))) for _ in range(20)))
    clusters = split(some)
    assert sorted(ref for cluster in clusters for ref, _ in cluster.offers) == sorted(member.ref for member in some)
    assert split(rng.sample(some, len(some))) == clusters


def random_members(rng):
    """Products with their own keys, some of which offers leave out, borrow or overuse."""
    some = []
    for number in range(rng.randint(5, 80)):
        own, other = rng.randrange(12), rng.randrange(12)
        keys = [f"code:b{own % 2}:{own}", f"gtin:{own}", f"code::{own}", f"code:b{own % 2}:{other}", f"gtin:{other}"]
        keys = [key for key, chance in zip(keys, (0.6, 0.5, 0.4, 0.1, 0.1), strict=True) if rng.random() < chance]
        if rng.random() < 0.2:
            rng.shuffle(keys)
        if own < 3 and rng.random() < 0.5:
            keys.insert(0, f"catalog:{own}")
        traits = {"exact": "yes"} if rng.random() < 0.2 else {}
        some.append(Member(("shop", str(number)), tuple(dict.fromkeys(keys)) or ("gtin:0",), traits))
    return some


def chain(length):
    return members(*(f"gtin:{n:03} gtin:{n + 1:03}" for n in range(length)))


def clusters_from(seed, some):
    return [cluster for component in components([seed], WholeGraph(some)) for cluster in split(component.members)]


@pytest.mark.parametrize("seed", range(60))
def test_any_order_and_any_starting_key_give_the_batch_clusters(seed):
    rng = random.Random(seed)
    some = random_members(rng)
    batch = cluster_all(some)
    assert sorted(ref for cluster in batch for ref, _ in cluster.offers) == sorted(member.ref for member in some)
    shuffled = rng.sample(some, len(some))
    assert cluster_all(shuffled) == batch
    for block, ref in {member.block: member.ref for member in some}.items():
        found = clusters_from(block, shuffled)
        assert ref in {other for cluster in found for other, _ in cluster.offers}
        assert set(found) <= set(batch)


@pytest.mark.parametrize(("length", "clusters"), [(MAX_BLOCKS, 1), (MAX_BLOCKS + 1, MAX_BLOCKS + 1)])
def test_in_too_long_a_chain_each_block_stands_alone(length, clusters):
    some = chain(length)
    batch = cluster_all(some)
    assert len(batch) == clusters
    for member in (some[0], some[length // 2], some[-1]):
        (found,) = clusters_from(member.block, some)
        assert found in batch
