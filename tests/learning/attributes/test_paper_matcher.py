import math
import random

import pytest
from scipy.spatial.distance import jensenshannon

from prodsynth.learning.attributes.bags import DISJOINT, compare
from prodsynth.learning.attributes.correspondences import find_correspondences
from prodsynth.learning.attributes.evidence import measure
from prodsynth.learning.attributes.paper import candidates_of
from prodsynth.learning.examples import Example, Group
from prodsynth.records import CatalogProduct, Offer
from prodsynth.settings import Settings

DRIVES = [
    ("5400", "ATA 100"),
    ("7200", "IDE 133"),
    ("5400", "IDE 133"),
    ("7200", "ATA 133"),
    ("10000", "ATA 100"),
    ("10000", "SCSI"),
]
CATALOG = {
    str(number): CatalogProduct(str(number), "Drives", "Drive", {"Speed": speed, "Interface": interface})
    for number, (speed, interface) in enumerate(DRIVES)
}


def evidence_of(merchant, speed_name="RPM", interface_name="Int. Type", matched=True):
    """Figure 5: offers for the first four drives."""
    examples = tuple(
        Example(
            Offer(merchant, str(number), "Drive", attributes=((speed_name, speed), (interface_name, f"{port} mb/s"))),
            str(number) if matched else None,
        )
        for number, (speed, port) in enumerate(DRIVES[:4])
    )
    return measure(Group(merchant, "Drives", examples), CATALOG, Settings(matcher="paper"))


def accepted(*evidence):
    found, _ = find_correspondences(evidence, list(CATALOG.values()), Settings(matcher="paper"))
    return {(row.merchant, row.merchant_attribute, row.catalog_attribute) for row in found if row.accepted}


@pytest.mark.parametrize(
    ("attribute", "name", "divergence", "jaccard"),
    [
        ("Speed", "rpm", 0.00, 1),
        ("Speed", "inttype", 0.69, 0),
        ("Interface", "rpm", 0.69, 0),
        ("Interface", "inttype", 0.13, 0.8),
    ],
)
def test_figure_5d(attribute, name, divergence, jaccard):
    similarity = evidence_of("shop").similarities[name].get(attribute, DISJOINT)
    assert similarity == pytest.approx((divergence, jaccard), abs=0.005)


@pytest.mark.parametrize("seed", range(10))
def test_divergence_agrees_with_scipy(seed):
    rng = random.Random(seed)
    counts = [[rng.randrange(4) for _ in range(12)] for _ in range(2)]
    offer_bag, catalog_bag = ({str(term): count for term, count in enumerate(row) if count} for row in counts)
    divergence, _ = compare({"a": offer_bag}, {"b": catalog_bag})["a"]["b"]
    assert divergence == pytest.approx(jensenshannon(*counts) ** 2)


def test_a_merchant_without_history_has_only_category_features():
    _, newcomer = candidates_of([evidence_of("old"), evidence_of("new", matched=False)], list(CATALOG.values()))
    features = newcomer.features()[newcomer.names.index("rpm"), newcomer.attributes.index("Speed")]
    assert features.tolist() == pytest.approx([math.log(2), 0, 0, 1, math.log(2), 0])


def test_identical_names_teach_other_names():
    assert accepted(evidence_of("a", "speed", "INTERFACE"), evidence_of("b")) == {
        ("a", "speed", "Speed"),
        ("a", "INTERFACE", "Interface"),
        ("b", "RPM", "Speed"),
        ("b", "Int. Type", "Interface"),
    }


def test_without_labels_nothing_is_guessed():
    assert accepted(evidence_of("a")) == set()


def test_without_matches_identical_names_remain():
    assert accepted(evidence_of("a", "Speed", matched=False)) == {("a", "Speed", "Speed")}
