import gzip
import json

import pytest

from prodsynth.errors import InputError
from prodsynth.feeds.dialects.native import as_native
from prodsynth.feeds.offers import read_offers
from prodsynth.feeds.prices import parse_price
from prodsynth.feeds.row import MAX_ROW_CHARACTERS
from prodsynth.records import Offer, RejectedRow

CLEAN = "id,title,link,price,gtin,Finish\n007,Café kettle,https://shop.example/7,19.90 EUR,04012345678901,matt\n"
KETTLE = Offer(
    "shop",
    "007",
    "Café kettle",
    "https://shop.example/7",
    "19.90",
    "EUR",
    gtin="04012345678901",
    attributes=(("Finish", "matt"),),
)


def read(folder, content, name="shop.csv", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return list(read_offers(path, **options))


SAVED_AS = {
    "clean": CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";").replace("19.90 EUR", "19,90 €"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "title row": "Spring export,,\n\n" + CLEAN + ",,,,,\n",
    "header case": CLEAN.replace("id,title,link", "ID, Title ,URL"),
    "code fence": f"```csv\n{CLEAN}```",
    "no-break space": CLEAN.replace("é k", "é\xa0k"),
    "two barcodes": CLEAN.replace("8901,", "8901;4012345678918,"),
    "barcode as text": CLEAN.replace(",0401", ",'0401"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_feed_reads_the_same_however_it_was_saved(tmp_path, form):
    assert read(tmp_path, SAVED_AS[form]) == [KETTLE]


def test_native_values_of_any_json_type_become_text_and_print_back(tmp_path):
    line = (
        '{"id": 7, "title": "Kettle", "price": 9.125, "attributes": {"a": ["x", 2], "b": true, "c": null, "id": "k"}}'
    )
    [offer] = read(tmp_path, line)
    pairs = (("a", "x"), ("a", "2"), ("b", "Yes"), ("id", "k"))
    assert offer == Offer("shop", "7", "Kettle", price="9.125", attributes=pairs)
    assert as_native(offer)["attributes"] == {"a": ["x", "2"], "b": "Yes", "id": "k"}


def test_a_printed_offer_reads_back(tmp_path):
    assert read(tmp_path, json.dumps(as_native(KETTLE)), "other") == [KETTLE]


def test_the_merchant_is_the_rows_then_the_callers_then_the_files_name(tmp_path):
    feed = "merchant,title\nown,A\n,B\n"
    assert [offer.merchant for offer in read(tmp_path, feed, "shop.example.CSV.gz")] == ["own", "shop.example"]
    assert [offer.merchant for offer in read(tmp_path, feed, merchant="folder")] == ["own", "folder"]


def test_a_missing_id_survives_reordering_and_price_changes(tmp_path):
    before = read(tmp_path, "title,url,price\nRed,u,1\nBlue,u,2\n")
    after = read(tmp_path, "title,url,price\nBlue,u,3\nRed,u,4\n")
    assert before[0].id == after[1].id != before[1].id == after[0].id


def test_bad_rows_are_rejected_with_their_place_and_the_rest_goes_on(tmp_path):
    lines = ['{"id": 1, "title": "A"}', "{oops", "[]", '{"id": 2}', '{"id": 1, "title": "A"}', '{"id": 3, "url": "u"}']
    first, broken, *rejected, last = read(tmp_path, "\n".join(lines), source="feed")
    assert (first.title, last.id) == ("A", "3")
    assert broken.place == "line 2" and "not valid JSON" in broken.reason
    assert rejected == [
        RejectedRow("feed", "line 3", "not a JSON object", "feed"),
        RejectedRow("feed", "line 4", "no title", "feed", "2"),
        RejectedRow("feed", "line 5", "repeats the offer at line 1", "feed", "1", title="A"),
    ]


def test_variants_without_ids_that_share_a_page_keep_their_ids_in_any_order(tmp_path):
    small, medium = read(tmp_path, "title,url,Size\nTee,u,S\nTee,u,M\n")
    assert read(tmp_path, "title,url,Size\nTee,u,M\nTee,u,S\n") == [medium, small]


def test_what_is_no_barcode_is_no_gtin(tmp_path):
    assert [offer.gtin for offer in read(tmp_path, "title,ean\nA,4.01E+12\nB,n/a\n")] == [None, None]


def test_a_quoted_value_may_span_lines(tmp_path):
    offer, rejected = read(tmp_path, 'id,title\n1,"Tall, red\nand, slim"\n2,too,many\n')
    assert offer.title == "Tall, red\nand, slim"
    assert rejected.place == "line 4"


def test_a_stray_quote_swallows_no_rows(tmp_path):
    offers = read(tmp_path, 'id,title,size\n1,"Big pan,9\n2,Lid,8\n3,Tray 12",7\n4,"Pro" wok,6\n')
    assert [offer.title for offer in offers] == ['"Big pan', "Lid", 'Tray 12"', '"Pro" wok']


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        ("title\nЧайник\n".encode("cp1251"), "save it as UTF-8"),
        (b"Dear customer,\nhello\n", "no header with a column for title"),
        (b"<html><title>Log in</title>", "an HTML page"),
        (b'{"error": "denied"}', "not a feed"),
        (b"\x89PNG\0\0\1\2", "binary"),
        (gzip.compress(CLEAN.encode())[:14], "cut short"),
        (gzip.compress(b"x" * (MAX_ROW_CHARACTERS + 1)), "line 1: longer than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_feed_gets_one_message(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"^upload: .*{cause}"):
        read(tmp_path, content, source="upload")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="gone.csv: No such file"):
        list(read_offers(tmp_path / "gone.csv"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,299.00 USD", ("1299.00", "USD")),
        ("1.299,5 €", ("1299.5", "EUR")),
        ("1\u00a0299,00", ("1299.00", None)),
        ("$1,299", ("1299", None)),
        ("0.125", ("0.125", None)),
        ("1.250 KWD", ("1.250", "KWD")),
        ("$.99", ("0.99", None)),
        ("Rs.500", ("500", None)),
        ("1.990E+01", ("19.90", None)),
        ("１９．９０", ("19.90", None)),
        ("#DIV/0!", (None, None)),
        ("-5.00", (None, None)),
        ("on request", (None, None)),
    ],
)
def test_prices(text, expected):
    assert parse_price(text) == expected
