"""The names of the release cdaecb3, imported as a program written for it would."""

import subprocess
import sys
from importlib import import_module

import pytest

from prodsynth.old_paths import MOVED

RELEASED = {
    "": "FetchSettings InputError ProdsynthError RunResult Settings connect evaluate run",
    ".api": "run connect existing_file has_moto require_moto StrPath Runner",
    ".connection": "Connection Retraining",
    ".evaluate_api": "evaluate",
    ".errors": "InputError ProdsynthError",
    ".records": "Offer CatalogProduct Match Product Outcome Override ReconciledOffer Member Cluster RunResult",
    ".settings": "Settings FetchSettings parse_settings",
    ".results": "original_cell spreadsheet_safe write_results write_csv write_json_lines",
    ".export": "export_products format_of FORMATS",
    ".feeds.offers": "read_offers",
    ".feeds.catalog": "read_catalog",
    ".feeds.matches": "read_matches",
    ".feeds.overrides": "read_overrides",
    ".pages.extract": "extract_page",
}


@pytest.mark.parametrize("path", RELEASED)
def test_released_names_are_where_they_were(path):
    module = import_module("prodsynth" + path)
    assert [name for name in RELEASED[path].split() if not hasattr(module, name)] == []


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_gives_the_same_module(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(old).__spec__.name == new


@pytest.mark.parametrize("statement", ["import prodsynth.results", "import prodsynth"])
def test_an_old_path_can_be_a_programs_first_import(statement):
    script = f"{statement}; print(prodsynth.results.original_cell(chr(39) + '=1'))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "=1\n"
