import pytest

from prodsynth.records import Claim, Cluster, ReconciledOffer
from prodsynth.settings import Settings
from prodsynth.synthesis.fuse import fuse
from prodsynth.synthesis.values.election import centroid_distances, representative


def fused(values, merchants="aaa", min_confidence=0.0):
    offers = [
        ReconciledOffer(shop, str(number), "Stick", category="Memory", claims=(Claim("Size", value, "MB", value, 0.8),))
        for number, (shop, value) in enumerate(zip(merchants, values, strict=True))
    ]
    cluster = Cluster("new-1", False, tuple((offer.ref, "key") for offer in offers))
    return fuse(cluster, offers, Settings(min_confidence=min_confidence))


def test_appendix_a():
    values = ["Windows Vista", "Microsoft Windows Vista", "Microsoft Vista"]
    assert centroid_distances(values) == pytest.approx([0.75, 0.47, 0.75], abs=0.005)
    assert representative(values) == "Microsoft Windows Vista"


def test_a_tie_does_not_depend_on_order():
    assert representative(["red", "blue"]) == representative(["blue", "red"])


def test_the_majority_wins_and_its_offers_are_named():
    product = fused(["2048", "1024", "1024"])
    assert product.attributes == {"Size": "1024"}
    assert product.evidence["Size"].offers == (("a", "1"), ("a", "2"))


def test_a_doubtful_value_is_only_suggested():
    product = fused(["2048", "1024", "1024"], min_confidence=0.7)
    assert (product.attributes, product.suggested) == ({}, {"Size": "1024"})


def test_a_merchant_counts_once_and_equal_quantities_vote_together():
    product = fused(["2 GB", "2 GB", "2 GB", "1 GB", "1000 MB"], "aaabc")
    assert product.evidence["Size"].offers == (("b", "3"), ("c", "4"))
