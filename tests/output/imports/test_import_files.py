import csv

import pytest
from python_calamine import CalamineWorkbook

from prodsynth.feeds.catalog import read_catalog
from prodsynth.output.catalog_notes import CatalogNotes, notes_on
from prodsynth.output.export import export_products
from prodsynth.records import Doubt, Product

VALUES = {"EAN": "0012345678905", "Body": 'Steel, 6" base', "צבע": "+Glow", "id": "7"}
READY = Product("new-1", "Kettles, urns", "=Orlo crème", VALUES, ready=True)
DOUBTED = Product("new-2", "Tents/[2]", "@Pell", {}, doubts=(Doubt("title", "Give it a title."),))


@pytest.mark.parametrize("format", ["shopify", "woocommerce", "akeneo"])
def test_an_import_file_has_the_ready_products_whole_and_no_formula(tmp_path, format):
    assert export_products([READY, DOUBTED], path := tmp_path / "import.csv", format, {}, CatalogNotes()) == 1
    with path.open(encoding="utf-8", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=";" if format == "akeneo" else ",") for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@", "'"))]
    [back] = read_catalog(path)
    assert (back.id, back.title, set(back.attributes.values())) == (READY.id, READY.title, set(VALUES.values()))


def test_an_akeneo_catalog_gives_its_own_columns_units_and_codes(tmp_path):
    header = "sku;family;categories;name-en_US;colour;power;power-unit"
    (catalog := tmp_path / "pim.csv").write_text(f"{header}\nK1;kettles;home;Orlo;slate_grey;1800.0000;WATT\n")
    product = Product("new-1", "kettles", "Tarn", {"colour": "Sea Green", "power": "2,2 kW"}, ready=True)
    export_products([product], path := tmp_path / "import.csv", "akeneo", {}, notes_on([catalog], [], {}))
    assert path.read_text().splitlines() == [header, "new-1;kettles;;Tarn;sea_green;2.2;KILOWATT"]


def test_a_workbook_has_a_sheet_for_each_category_and_text_in_every_cell(tmp_path):
    export_products([READY, DOUBTED], path := tmp_path / "all.xlsx", "xlsx", {})
    book = CalamineWorkbook.from_path(path)
    kettles, tents = (book.get_sheet_by_name(name).to_python() for name in book.sheet_names)
    assert kettles[1] == ["new-1", "Kettles, urns", "=Orlo crème", "yes", "", *VALUES.values()]
    assert tents[1][3:] == ["no", "Give it a title."]
