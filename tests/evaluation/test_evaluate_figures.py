"""The figures, on cases small enough to count by hand."""

import pytest

from prodsynth.evaluation import measures
from prodsynth.evaluation.intervals import rate
from prodsynth.evaluation.split import Split
from prodsynth.evaluation.verdicts import agree, compare
from prodsynth.records import CatalogProduct, Listing, Offer, Outcome, Product, RunResult, Support


def counts(share):
    return share.part, share.whole


def new_product(product_id, offer_ids, **values):
    attributes = {name: value for name, (value, _) in values.items()}
    evidence = {name: Support(confidence, ()) for name, (_, confidence) in values.items()}
    listings = tuple(Listing("shop", offer_id, "", "") for offer_id in offer_ids)
    return Product(product_id, "Kettles", "", attributes, evidence, listings)


@pytest.fixture
def comparisons():
    """A's offers are a1-a3, B's b1-b3, C's c1; v1 is a visible product's. b2 joins A's, and c1 the visible one."""
    hidden = [
        CatalogProduct("A", "Kettles", "", {"power": "2 kW", "body": "Steel", "lid": "Yes", "cord": "75 cm"}),
        CatalogProduct("B", "Kettles", "", {"power": "900 W", "body": "N/A"}),
        CatalogProduct("C", "Irons", "", {"power": "1 kW"}),
    ]
    product_ids = {"a1": "n1", "a2": "n1", "a3": None, "b1": "n2", "b2": "n1", "b3": "n2", "c1": "V", "v1": "V"}
    pairs = {"a1": (("Leistung", "2000 W"), ("In stock", "Yes")), "a3": (("Cord", "long"),)}
    products = [
        new_product("n1", ["a1", "a2", "b2"], power=("2000 W", 0.9), body=("Glass", 0.4), colour=("Red", 0.9)),
        new_product("n2", ["b1", "b3"], power=("900 W", 0.8), body=("Steel", 0.8)),
    ]
    outcomes = [
        Outcome("shop", offer_id, "synthesized", product_id=product_id) for offer_id, product_id in product_ids.items()
    ]
    offers = [Offer("shop", offer_id, "", attributes=pairs.get(offer_id, ())) for offer_id in product_ids]
    links = {("shop", offer_id): offer_id[0].upper() for offer_id in product_ids}
    split = Split([], [], {product.id: product for product in hidden}, links)
    return compare(split, RunResult(products, outcomes, [], [], [], offers))


def test_overall_figures(comparisons):
    figures = measures.figures("all", comparisons, 0)
    assert (figures.products, figures.values, figures.unjudged_values) == (3, 5, 2)
    assert counts(figures.found) == (2, 3)
    assert counts(figures.attribute_precision) == (2, 3)
    assert counts(figures.product_precision) == (1, 2)
    assert counts(figures.attribute_recall) == (1, 2)  # A's power by its value and cord by its name; no "Yes"
    assert counts(figures.catalog_recall) == (2, 6)
    assert counts(figures.cluster_precision) == (2, 5)
    assert counts(figures.cluster_recall) == (2, 6)


def test_breakdowns(comparisons):
    assert [(row.name, row.products) for row in measures.by_category(comparisons, 0)] == [("Kettles", 2), ("Irons", 1)]
    assert [(row.name, row.products) for row in measures.by_offers(comparisons, 0)] == [("1", 1), ("2-4", 2)]
    worst = measures.by_attribute(comparisons, 0)[0]
    assert (worst.attribute, counts(worst.precision), worst.unjudged_values) == ("body", (0, 1), 1)
    assert [(mistake.synthesized, mistake.expected) for mistake in worst.mistakes] == [("Glass", "Steel")]


def test_the_curve_trades_coverage_for_precision(comparisons):
    points = {point.min_confidence: point for point in measures.curve(comparisons, 0)}
    assert (counts(points[0.4].precision), counts(points[0.4].coverage)) == ((2, 3), (5, 5))
    assert (counts(points[0.45].precision), counts(points[0.45].coverage)) == ((2, 2), (4, 5))
    assert points[0.99].precision.value is None


@pytest.mark.parametrize(
    ("copies", "wanted", "minimum", "assured"),
    [(20, 0.5, 0, True), (20, 0.95, 0.45, False), (100, 0.95, 0.45, True), (2, 0.95, None, False)],
)
def test_the_suggestion_is_the_lowest_minimum_with_enough_values(comparisons, copies, wanted, minimum, assured):
    suggestion = measures.suggest(measures.curve(comparisons * copies, 0), wanted)
    assert (suggestion.point and suggestion.point.min_confidence, suggestion.assured) == (minimum, assured)


@pytest.mark.parametrize(
    ("value", "expected", "right"),
    [
        ("24 in", "61 cm", True),
        ("ja", "Yes", True),
        ("VGA, DVI", "dvi; vga", True),
        ("012345678905", "0012345678905", True),
        ("VGA", "VGA, DVI", False),
        ("100234", "100235", False),
        ("2 kg", "2 lb", False),
        ("61 cm (24 in)", "24 in", True),
        ("1920", "1920 x 1080", False),
        ("USB 3", "DDR 3", False),
    ],
)
def test_agreement(value, expected, right):
    assert agree(value, expected) is right


def test_values_that_fail_together_widen_the_interval():
    scattered, together = rate([(9, 10)] * 20 + [(7, 10)] * 20, 0), rate([(10, 10)] * 32 + [(0, 10)] * 8, 0)
    assert scattered.value == together.value == 0.8
    assert together.high - together.low > 2 * (scattered.high - scattered.low)


def test_a_faultless_small_sample_is_not_certain():
    assert rate([(20, 20)] * 5, 0).low < 0.6
