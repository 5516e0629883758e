"""Platforms' exports, standards, code pages and untidy tables."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xlsxwriter import Workbook

from prodsynth.errors import InputError
from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.dialects.native import as_native
from prodsynth.feeds.offers import read_offers
from prodsynth.feeds.overrides import read_overrides
from prodsynth.records import Offer

GTIN = "4006381333931"
WOO = "ID,Type,Name,Regular price,Categories,Parent" + "".join(
    f",Attribute {n} name,Attribute {n} value(s)" for n in (1, 2)
)


def read(folder, content, **options):
    (path := folder / "feed").write_bytes(content if isinstance(content, bytes) else content.encode())
    return list(read_offers(path, **options))


def offers(folder, content):
    return [as_native(row) for row in read(folder, content) if isinstance(row, Offer)]


LAST_OFFERS = {
    "woocommerce": (
        f'{WOO}\n1,variable,Rope,,"Sail \\, rig, Sale",,Length,"5 m, 9 m",Fibre,Hemp &amp; flax\n'
        '2,variation,,4,,id:1,Length,"5\\,5 m",,\n',
        {
            "title": "Rope",
            "category": "Sail , rig",
            "attributes": {"Parent": "id:1", "Length": "5,5 m", "Fibre": "Hemp & flax"},
        },
    ),
    "magento": (
        "sku,store_view_code,attribute_set_code,product_type,categories,name,additional_attributes\n"
        f'R1,,Default,simple,Ropes,Rope,"ean={GTIN},lay=left, tight"\nR1,fr,Default,simple,,Corde,\n',
        {"title": "Rope", "category": "Ropes", "gtin": GTIN},
    ),
    "prestashop": (
        "Product ID;Name *;Feature(Name:Value:Position)\n1;Rope;Strands:3:0,Lay:left:1\n",
        {"attributes": {"Strands": "3", "Lay": "left"}},
    ),
    "akeneo": (
        "sku;family;categories;name-de_DE;price-CHF;length;length-unit\nR1;ropes;a,b;Seil;4.50;5.5000;METER\n",
        {
            "id": "R1",
            "title": "Seil",
            "category": "ropes",
            "price": "4.50",
            "currency": "CHF",
            "attributes": {"length": "5.5 m"},
        },
    ),
    "amazon": (
        f"item-name\tseller-sku\tproduct-id\tproduct-id-type\nRope\tR1\t{GTIN}\t4\n",
        {"id": "R1", "gtin": GTIN},
    ),
    "ebay": (
        "*Action(SiteID=DE|Currency=EUR),CustomLabel,*Title,*StartPrice,C:Brand\nAdd,R1,Rope,4,Kelp\n",
        {"id": "R1", "currency": "EUR", "brand": "Kelp"},
    ),
    "bmecat": (
        "<BMECAT><PRODUCT><SUPPLIER_PID>R1</SUPPLIER_PID><DESCRIPTION_SHORT>Seil</DESCRIPTION_SHORT><PRICE_AMOUNT>1.250</PRICE_AMOUNT>"
        "<FEATURE><FNAME>Länge</FNAME><FVALUE>5</FVALUE><FUNIT>MTR</FUNIT></FEATURE></PRODUCT></BMECAT>",
        {"id": "R1", "price": "1.25", "attributes": {"Länge": "5 m"}},
    ),
    "onix": (
        "<ONIXMessage><Product><RelatedProduct><ProductIdentifier><ProductIDType>15</ProductIDType><IDValue>9780306406157</IDValue>"
        "</ProductIdentifier></RelatedProduct><Title><TitleText>Knots</TitleText></Title></Product></ONIXMessage>",
        {"title": "Knots", "gtin": None},
    ),
    "icecat": (
        '<ICECAT-interface><Product ID="1" Title="Rope"><Supplier Name="Kelp"/></Product></ICECAT-interface>',
        {"brand": "Kelp"},
    ),
    "a variant": (
        "id;parent_id;name;brand;ean\n1;;Rope;Kelp;" + GTIN + "\n2;1;;;\n",
        {"id": "2", "title": "Rope", "gtin": None},
    ),
    "a row of units": ("id,title,Length\n,,[m]\n1,Rope,5\nTotal,,5\n", {"id": "1", "attributes": {"Length": "5 m"}}),
    "a dash for no unit": ("id,title,Ply,Length\n,,-,m\n1,Rope,3,5\n", {"attributes": {"Ply": "3", "Length": "5 m"}}),
    "summed barcodes": ("id,title,gtin\n1,Rope,4006381333931\nTotal,,4006381333931\n", {"id": "1"}),
    "a barcode in thousands": ('id,title,gtin\n1,Rope,"4,006,381,333,931"\n', {"gtin": "4006381333931"}),
    "emphasis": ("id,title\n1,<b>Rope</b> <5 m>\n", {"title": "Rope <5 m>"}),
    "backslashes": ('"id","title"\n"1","Rope, 1\\" thick"\n', {"title": 'Rope, 1" thick'}),
    "single quotes": ("'id','title'\n'1','Sailor''s rope, 5 m'\n", {"title": "Sailor's rope, 5 m"}),
    "guards": (
        "id,title,Low\n'007,Rope\xa0coil,'-5 °C\n",
        {"id": "007", "title": "Rope coil", "attributes": {"Low": "-5 °C"}},
    ),
    "a price among words": ("id,title,price\n1,Rope,3 for 2: now €4.50\n", {"price": "4.50"}),
    "three decimals": ("id,title,price\n1,Pin,0.125\n2,Rope,4.500\n", {"price": "4.500"}),
    "minor units": ('[{"title": "Rope", "price": {"centAmount": 450, "currencyCode": "EUR"}}]', {"price": "4.5"}),
    "unknown headings": (
        f"Ref;Goods;Maker;Bars;Each\nR1;Hemp rope, tarred;Kelp;{GTIN};4,50\nR2;Braided mooring line;Kelp;;9,00\n",
        {"id": "R2", "title": "Braided mooring line", "price": "9.00", "attributes": {"Maker": "Kelp"}},
    ),
}


@pytest.mark.parametrize("name", LAST_OFFERS)
def test_the_last_offer_is_read_right(tmp_path, name):
    content, wanted = LAST_OFFERS[name]
    last = offers(tmp_path, content)[-1]
    assert {field: last[field] for field in wanted} == wanted


@pytest.mark.parametrize(
    ("title", "code_page"),
    [
        ("Sznur żeglarski, łączony", "cp1250"),
        ("Lano příčné", "cp1250"),
        ("Bağlı halat ışığı", "cp1254"),
        ("Tau für Süßwasser", "cp850"),
        ("Corde tressée à l'ancienne", "mac-roman"),
        ("Crème, 5 m³, it’s ½ off", "cp1252"),
        ("ロープ", "cp932"),
    ],
)
def test_an_undeclared_code_page_is_told(tmp_path, title, code_page):
    assert offers(tmp_path, f"id;title\n1;{title}\n".encode(code_page))[0]["title"] == title


def test_an_ambiguous_table_gets_its_columns_listed_and_a_snippet(tmp_path):
    with pytest.raises(InputError, match=r"(?s)'Goods', 'Ware'.*\[columns.\"feed\"\]"):
        read(tmp_path, "Goods;Ware\nHemp rope;Hanf Seil\nSteel wire;Stahl Draht\n")


def test_a_shifted_row_is_reported(tmp_path):
    shifted, _ = read(tmp_path, "id,title,price,note\n1,Rope, hemp,4,\n2,Wire,9,\n")
    assert "5 cells under 4 columns" in shifted.reason


def test_a_catalog_says_what_it_skipped_and_assumed(tmp_path):
    (path := tmp_path / "catalog.csv").write_text(
        "Nr;Name;Category\n* Prices exclude VAT;;\n" + "".join(f"R{n};Rope;Ropes\n" for n in range(9)) + ";Total: 9;\n"
    )
    notes = []
    assert [product.id for product in read_catalog(path, notify=notes.append)] == [f"R{n}" for n in range(9)]
    assert [note.partition(": ")[2] for note in notes] == [
        "took the column 'Nr' as the id",
        "line 2: skipped a note",
        "line 12: skipped a row of totals",
    ]


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    with Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "title", "price", "Length", "Hemp"])
        sheet.merge_range(1, 1, 2, 1, "Rope", book.add_format())
        for row in (1, 2):
            for column, (value, code) in zip((0, 3, 4), ((row, "0000"), (5.5, '0.0" m"'), (0.8, "0%")), strict=True):
                sheet.write(row, column, value, book.add_format({"num_format": code}))
        book.add_worksheet().write_column(0, 0, ["name", "Red", "Blue"])
    last = offers(tmp_path, (tmp_path / "book.xlsx").read_bytes())[-1]
    assert (last["id"], last["title"], last["attributes"]) == ("0002", "Rope", {"Length": "5.5 m", "Hemp": "80%"})


WORDS = st.lists(
    st.sampled_from(["Rope", 'the 2" one', "a,b", "c;d", "Größe", "it's", "5\tm", "x|y"]), min_size=1, max_size=3
).map(" ".join)


@settings(derandomize=True, max_examples=80, deadline=None, database=None)
@given(
    st.lists(st.tuples(WORDS, WORDS), min_size=1, max_size=4),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.booleans(),
)
def test_any_way_to_save_a_table_reads_the_same(tmp_path_factory, rows, separator, encoding, quote_all):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
    writer.writerows([("id", "title", "Lay"), *((n, *row) for n, row in enumerate(rows))])
    found = offers(tmp_path_factory.getbasetemp(), text.getvalue().encode(encoding))
    assert [(one["title"], one["attributes"]["Lay"]) for one in found] == rows


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    st.sampled_from([content for content, _ in LAST_OFFERS.values()]),
    st.integers(0, 200),
    st.integers(0, 20),
    st.binary(max_size=3),
)
def test_a_damaged_file_is_read_or_refused_in_words(tmp_path_factory, content, at, cut, put):
    content = content.encode()
    try:
        rows = read(tmp_path_factory.getbasetemp(), content[:at] + put + content[at + cut :])
    except InputError as error:
        assert "feed" in str(error)
    else:
        assert all(isinstance(row, Offer) or (row.place and row.reason) for row in rows)


def test_an_override_names_an_attribute_whatever_its_spaces(tmp_path):
    (path := tmp_path / "o.csv").write_text("action,product_id,catalog_attribute,value\npin,p,Net\xa0Weight,5", "utf-8")
    assert read_overrides(path)[0].catalog_attribute == "Net Weight"
