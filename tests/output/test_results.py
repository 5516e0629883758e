import csv
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prodsynth.errors import ProdsynthError
from prodsynth.output.results import original_cell, spreadsheet_safe, write_json_lines, write_results
from prodsynth.records import Correspondence, Outcome, Product, RunResult


@pytest.mark.parametrize("cell", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t5", "\rx", "  =1", "＝1", "-A1"])
def test_formulas_become_text(cell):
    assert spreadsheet_safe(cell) == f"'{cell}"


@pytest.mark.parametrize("cell", ["-5", "-0.25", "-1,5", "+3", "-1e-05", "00042", "AB-12", "a=b", "'quoted'", ""])
def test_numbers_and_ids_stay_as_they_are(cell):
    assert spreadsheet_safe(cell) == cell


@settings(derandomize=True, deadline=None)
@given(st.text("'=-+@ \t1a.", max_size=6))
def test_quoting_can_be_undone(cell):
    assert original_cell(spreadsheet_safe(cell)) == cell


def test_the_three_files(tmp_path):
    result = RunResult(
        products=[Product("n1", "Kettles", "Théière", {"Power": "2 kW"})],
        outcomes=[Outcome("shop", "007", "held", reason="no key")],
        correspondences=[Correspondence("shop", "Kettles", '=a,"b"\nç', "Power", 0.25, False)],
        reconciled=[],
        warnings=[],
    )
    write_results(result, tmp_path / "new/out")

    out = tmp_path / "new/out"
    assert json.loads((out / "products.jsonl").read_bytes())["title"] == "Théière"
    outcome = json.loads((out / "offers.jsonl").read_bytes())
    assert (outcome["id"], outcome["product_id"], outcome["reason"]) == ("007", None, "no key")
    with (out / "correspondences.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [
            ["merchant", "category", "merchant_attribute", "catalog_attribute", "score", "accepted"],
            ["shop", "Kettles", '\'=a,"b"\nç', "Power", "0.250000", "false"],
        ]


def test_a_failed_write_keeps_the_earlier_file(tmp_path):
    def records():
        yield 2
        raise OSError(28, "No space left on device")

    path = tmp_path / "products.jsonl"
    write_json_lines(path, [1])
    with pytest.raises(ProdsynthError, match="products.jsonl: cannot write: No space"):
        write_json_lines(path, records())
    assert [file.read_text() for file in tmp_path.iterdir()] == ["1\n"]
