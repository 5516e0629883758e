import pyarrow
import pyarrow.parquet
import pytest

from prodsynth.errors import InputError
from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.records import CatalogProduct, Match

KETTLE = CatalogProduct("P1", "Kettles", "K1", {"Brand": "Acme", "Watts": "2000"})
FIELDS = {"id": "P1", "category": "Kettles", "title": "K1"}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "upload"


@pytest.mark.parametrize(
    "text",
    [
        '{"id": "P1", "category": "Kettles", "title": "K1", "attributes": {"Brand": "Acme", "Watts": 2000}}',
        "id,category,title,Brand,Watts,Colour\nP1,Kettles,K1,Acme,2000,\n",
        'id,category,title,attributes\nP1,Kettles,K1,"{""Brand"": ""Acme"", ""Watts"": ""2000""}"\n',
    ],
)
def test_text_catalogs(path, text):
    path.write_text(text)
    assert read_catalog(path) == [KETTLE]


@pytest.mark.parametrize(
    "columns",
    [
        {"Brand": ["Acme"], "Watts": [2000.0], "Litres": [float("nan")]},
        {"attributes": [KETTLE.attributes]},
        {"attributes": pyarrow.array([list(KETTLE.attributes.items())], pyarrow.map_("string", "string"))},
    ],
    ids=["columns", "struct", "map"],
)
def test_parquet_catalogs(path, columns):
    pyarrow.parquet.write_table(pyarrow.table({name: [value] for name, value in FIELDS.items()} | columns), path)
    assert read_catalog(path) == [KETTLE]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("id,category,title\n", "the catalog is empty"),
        ("id,category,title\nP1,,K1\n", "line 2: no category"),
        ("id,category,title\nP1,A,K1\nP1,A,K2\n", "line 3: a different product at line 2"),
    ],
)
def test_an_unusable_catalog_is_refused(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=f"upload: {message}"):
        read_catalog(path)


def test_matches_keep_ids_as_given_and_drop_repeats(path):
    path.write_text("Product ID;Merchant;Offer ID\nP1;shop;007\nP1;shop;007\n")
    assert read_matches(path) == [Match("shop", "007", "P1")]


def test_matches_name_the_missing_column(path):
    path.write_text("merchant,offer_id\nshop,1\n")
    with pytest.raises(InputError, match="column for product_id in"):
        read_matches(path)
