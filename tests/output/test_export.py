import csv
import json

import msgspec
import pytest
from pyarrow import parquet

from prodsynth.errors import InputError
from prodsynth.output.export import FORMATS, export_products, format_of
from prodsynth.records import Listing, Product, Support
from prodsynth.synthesis.identity.keys import KeyAttributes

VALUES = {"Make": "Brisk", "Code": "BK-1", "EAN": "4063570000043", "title": "=1+1", "@size": "-5"}
OFFERS = (
    Listing("shop", "o1", "Kettle", "key", "https://shop.example/1", "19.99", "EUR"),
    Listing("other", "o2", "Kettle", "key", "javascript:alert(1)"),
)
PRODUCTS = [
    Product("n1", "Kettles", "Café </script>", VALUES, {"Make": Support(0.75, (("shop", "o1"),))}, OFFERS),
    Product("n2", "Fans", "Fan", {}),
]


@pytest.fixture
def export(tmp_path):
    def write(format, products=PRODUCTS):
        path = tmp_path / f"products.{format}"
        export_products(products, path, format, {"Kettles": KeyAttributes(("Code",), ("EAN",), "Make")})
        return path

    return write


def test_json_lines(export):
    assert msgspec.json.Decoder(Product).decode_lines(export("jsonl").read_bytes()) == PRODUCTS


def test_csv_keeps_columns_apart_and_formulas_inert(export):
    assert list(csv.reader(export("csv").read_text(encoding="utf-8").splitlines())) == [
        ["id", "category", "title", "offer_count", "'@size", "Code", "EAN", "Make", "attribute:title"],
        ["n1", "Kettles", "Café </script>", "2", "-5", "BK-1", "4063570000043", "Brisk", "'=1+1"],
        ["n2", "Fans", "Fan", "0", "", "", "", "", ""],
    ]


def test_parquet(export):
    kettle, fan = parquet.read_table(export("parquet")).to_pylist()
    assert (dict(kettle["attributes"]), kettle["confidence"]) == (VALUES, [("Make", 0.75)])
    assert tuple(Listing(**offer) for offer in kettle["offers"]) == OFFERS
    assert fan["title"] == "Fan"


def test_json_ld_is_safe_in_a_page(export):
    text = export("jsonld").read_text(encoding="utf-8")
    kettle, fan = json.loads(text)["@graph"]
    assert "<" not in text and "javascript" not in text and kettle["name"] == "Café </script>"
    assert (kettle["brand"]["name"], kettle["mpn"], kettle["gtin14"]) == ("Brisk", "BK-1", "04063570000043")
    assert (kettle["offers"][0]["price"], kettle["offers"][0]["priceCurrency"]) == ("19.99", "EUR")
    assert fan == {"@type": "Product", "productID": "n2", "name": "Fan", "category": "Fans"}


def test_no_products(export):
    assert json.loads(export("jsonld", []).read_bytes())["@graph"] == []
    assert parquet.read_table(export("parquet", [])).num_rows == 0


@pytest.mark.parametrize("format", [name for name in FORMATS if name != "catalog"])  # that one needs a run's folder
def test_a_failed_export_keeps_the_earlier_file(export, format):
    def cut_short():
        yield PRODUCTS[1]
        raise LookupError

    path = export(format)
    before = path.read_bytes()
    with pytest.raises(LookupError):
        export(format, cut_short())
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


def test_the_format_comes_from_the_flag_or_the_extension(tmp_path):
    assert format_of(tmp_path / "a.CSV", None) == format_of(tmp_path / "a.jsonl", "csv") == "csv"
    with pytest.raises(InputError, match="choose from jsonl, csv, parquet, jsonld"):
        format_of(tmp_path / "a.pdf", None)
