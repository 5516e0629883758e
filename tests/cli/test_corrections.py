"""Overrides from file to products, and `explain`."""

import csv
import json

import pytest
from typer.testing import CliRunner

import prodsynth
from prodsynth.cli import app
from prodsynth.feeds.overrides import read_overrides
from prodsynth.output.results import write_csv
from prodsynth.output.trace import read_trace
from prodsynth.records import Override

POWER = {"merchant": "shop", "category": "Kettles", "catalog_attribute": "Power"}


def write_lines(path, records):
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return path


def kettle(number, name="Power", **more):
    attributes = {"Brand": "Brisk", "MPN": f"BK-{4100 + number}X", name: f"{1000 + 100 * number} W", **more}
    return {"category": "Kettles", "title": f"Brisk BK-{4100 + number}X kettle", "attributes": attributes}


@pytest.fixture
def run(tmp_path):
    """Offers 0 to 9 are in the catalog; 10 and 11 are new, 12 repeats 11, and 13 has no key."""
    offers = [kettle(min(n, 11), "Leistung", **({"=Boost": "1500 W"} if n > 9 else {})) for n in range(13)]
    offers.append({"category": "Kettles", "title": "Kettle \x1b[!"})
    catalog = write_lines(tmp_path / "catalog.jsonl", [kettle(n) | {"id": f"p{n}"} for n in range(10)])
    feed = write_lines(tmp_path / "shop.jsonl", [offer | {"id": str(n)} for n, offer in enumerate(offers)])

    def run(*overrides, **options):
        rows = ([getattr(one, field) for field in Override.__struct_fields__] for one in overrides)
        write_csv(tmp_path / "overrides.csv", Override.__struct_fields__, rows)
        return prodsynth.run(catalog=catalog, feeds=feed, overrides=tmp_path / "overrides.csv", **options)

    return run


def id_of(result, offer):
    return next(outcome.product_id for outcome in result.outcomes if outcome.id == str(offer))


def values_of(result, offer):
    return next(product.attributes for product in result.products if product.id == id_of(result, offer))


def together(offer, other):
    return Override("together", "shop", offer_id=str(offer), other_merchant="shop", other_offer_id=str(other))


@pytest.mark.parametrize("matcher", ["default", "paper", "coma"])
def test_a_rejection_removes_the_value_and_an_acceptance_brings_another(run, matcher):
    settings = prodsynth.Settings(matcher=matcher)
    assert values_of(run(settings=settings), 10)["Power"] == "2000 W"
    reject = Override("reject", merchant_attribute="leistung", **POWER)
    assert "Power" not in values_of(run(reject, settings=settings), 10)
    accept = Override("accept", merchant_attribute="=Boost", **POWER)
    assert values_of(run(reject, accept, settings=settings), 10)["Power"] == "1500 W"


def test_a_rejected_part_number_joins_no_offers(run, tmp_path):
    rows = [{"id": name, "category": "Kettles", "title": "Brisk kettle", "mpn": "BK-9999X"} for name in "ab"]
    write_lines(tmp_path / "shop.jsonl", rows)
    assert len(run().products) == 1
    assert not run(Override("reject", "shop", "Kettles", "mpn", "MPN")).products


def test_a_pin_sets_or_removes_a_value(run):
    product = id_of(run(), 10)
    pins = [
        Override("pin", product_id=product, catalog_attribute=a, value=v) for a, v in [("Power", "9 W"), ("MPN", "")]
    ]
    result = run(*pins)
    assert values_of(result, 10) == {"Brand": "Brisk", "Power": "9 W"}
    assert values_of(result, 11)["Power"] == "2100 W" and not result.warnings


def test_offers_are_kept_together_and_apart(run):
    before = run()
    assert id_of(before, 11) == id_of(before, 12) and id_of(before, 13) is None
    after = run(together(13, 10), together(1, 2), Override("apart", "shop", offer_id="12"))
    assert id_of(after, 13) == id_of(after, 10) == id_of(before, 10)
    assert id_of(after, 1) == "p2"
    assert id_of(after, 11) == id_of(before, 11) != id_of(after, 12) is not None
    chained = run(Override("apart", "shop", offer_id="3"), together(4, 3), together(13, 4))
    assert id_of(chained, 3) == id_of(chained, 4) == id_of(chained, 13) not in ("p3", "p4", None)


def test_an_override_that_names_nothing_is_reported(run):
    result = run(
        together(99, 1),
        Override("pin", product_id="new-0", catalog_attribute="Power", value="1 W"),
        Override("reject", "shop", "Kettles", "Leistung", "Torque"),
    )
    assert [any(name in warning for warning in result.warnings) for name in ("99", "new-0", "Torque")] == [True] * 3


def test_the_stack_applies_overrides_as_the_direct_runner_does(run):
    overrides = [
        Override("reject", merchant_attribute="Leistung", **POWER),
        Override("pin", product_id=id_of(run(), 10), catalog_attribute="Brand", value="Brisker"),
        together(13, 10),
    ]
    assert run(*overrides, on="moto") == run(*overrides)


@pytest.mark.parametrize(
    ("row", "message"),
    [("bless,a,b", "line 2: the action is 'bless'"), ("apart,a,", "line 2: apart needs offer_id")],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    (tmp_path / "o.csv").write_text(f"action,merchant,offer_id\n{row}\n")
    with pytest.raises(prodsynth.InputError, match=f"o.csv: {message}"):
        read_overrides(tmp_path / "o.csv")


def test_a_file_saved_by_a_spreadsheet_reads_the_same_and_its_last_verdict_counts(tmp_path):
    with (tmp_path / "o.csv").open("w", encoding="utf-16", newline="") as file:
        header = ["Action", "Merchant", "Category", "Merchant attribute", "Catalog attribute"]
        rows = [[action, "shop", "Kettles", "'=Boost", "Power"] for action in ("Accept", "REJECT")]
        csv.writer(file, delimiter=";").writerows([header, *rows])
    assert read_overrides(tmp_path / "o.csv") == [Override("reject", merchant_attribute="=Boost", **POWER)]


def test_explain(run, tmp_path):
    def explain(*arguments):
        return (
            CliRunner()
            .invoke(app, ["explain", *arguments, "--out", str(tmp_path / "out")], catch_exceptions=False)
            .stdout
        )

    result = run(out=tmp_path / "out")
    assert read_trace(tmp_path / "out") == result
    offer = explain("10", "--merchant", "shop")
    assert "Power = 2000 W  (from Leistung: 2000 W" in offer and "Not used:\n  =Boost: 1500 W" in offer
    assert "shop 12  code:brisk:bk4111x" in explain(id_of(result, 11))
    assert "is held: no usable GTIN" in explain("13") and "\x1b" not in explain("13")
    assert "is a catalog product" in explain("p1")
    with pytest.raises(prodsynth.InputError, match="no product or offer 'nothing'"):
        explain("nothing")
