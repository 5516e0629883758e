import gzip
import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_feed_formats import FORMATS, workbook, zipped

from prodsynth.errors import InputError
from prodsynth.feeds.offers import read_offers
from prodsynth.records import Offer
from prodsynth.settings import parse_settings

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)


def documents(count):
    records = [{"id": str(n), "title": f"Pan {n}", "price": "5"} for n in range(count)]
    items = "".join(f"<item><id>{n}</id><title>Pan {n}</title><price>5</price></item>\n" for n in range(count))
    return {
        "csv": "id,title,price\n" + "".join(f"{n},Pan {n},5\n" for n in range(count)),
        "lines": "".join(json.dumps(record) + "\n" for record in records),
        "json": json.dumps({"products": records}),
        "xml": f"<rss><channel>\n{items}</channel></rss>",
    }


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("damaged") / "shop"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_offers(path, source="shop"))

    return read


@pytest.mark.parametrize("kind", documents(0))
def test_a_feed_of_many_chunks_is_read_whole(read, kind):
    assert [offer.id for offer in read(documents(20_000)[kind])] == list(map(str, range(20_000)))


@pytest.mark.parametrize("kind", documents(0))
@pytest.mark.parametrize("packing", ["plain", "gzip", "zip"])
def test_a_cut_feed_keeps_the_rows_before_the_cut(read, kind, packing):
    text = documents(500)[kind].encode()
    packed = gzip.compress(text) if packing == "gzip" else zipped({"feed": text})
    *offers, last = read(text[: text.index(b"Pan 250") + 2] if packing == "plain" else packed[: len(packed) // 2])
    assert len(offers) > 100 and offers == read(text)[: len(offers)]
    assert last.cut_short


def test_a_cut_inside_a_quoted_value_makes_no_offers_of_its_lines(read):
    offer, last = read('id,title,text\n1,A,x\n2,B,"one\ntwo\nthr')
    assert (offer.id, last.place, last.cut_short) == ("1", "line 3", True)


@pytest.mark.parametrize(
    ("kind", "good", "bad", "place"),
    [
        ("csv", "Pan 1", "Pan,1", "line 3"),
        ("lines", '"Pan 1"', "Pan", "line 2"),
        ("json", '"Pan 1"', "Pan", "line 1"),
        ("xml", "Pan 1</title>", "Pan 1", "line 3"),
        ("xml", "1</title><price>5</price></item>", "1</title>", "line 3"),
    ],
)
def test_a_broken_record_is_named_and_spoils_no_other(read, kind, good, bad, place):
    first, broken, last = read(documents(3)[kind].replace(good, bad))
    assert (first.title, last.title) == ("Pan 0", "Pan 2")
    assert (broken.place, broken.merchant, broken.id, broken.cut_short) == (place, "shop", "1", False)


def test_entities_are_neither_expanded_nor_fetched(read, tmp_path):
    (tmp_path / "other").write_text("fetched")
    dtd = f'<!DOCTYPE l [<!ENTITY a "expanded"><!ENTITY b SYSTEM "{(tmp_path / "other").as_uri()}">]>'
    assert read(dtd + "<l><item><title>&a; &b;</title></item></l>")[0].title == "&a; &b;"


def test_a_long_description_is_shortened_and_only_an_offer_that_still_does_not_fit_is_rejected(read):
    noise = random.Random(1).randbytes(300_000).hex()
    many = {str(n): noise[n * 1000 : (n + 1) * 1000] for n in range(600)}
    records = [{"id": 1, "title": "A", "description": noise}, {"id": 2, "title": "B", "attributes": many}]
    kept, rejected = read("\n".join(map(json.dumps, records)))
    assert kept.attributes == (("description", noise[:10_000]),)
    assert rejected.id == "2" and "180,000 bytes" in rejected.reason


def test_input_past_a_limit_is_refused(read):
    with pytest.raises(InputError, match="unpacks to more than the limit of 64 MiB"):
        read(gzip.compress(b"PAR1" + bytes(1 << 20)) * 70)
    with pytest.raises(InputError, match="nested more than 32"):
        read("[" * 100_000)
    with pytest.raises(InputError, match="spans more than"):
        read(workbook([["title"]], first_row=50_000_000))


def check_rows_or_error(read, content):
    try:
        rows = read(content)
    except InputError as error:
        assert str(error).startswith("shop: ")
    else:
        assert all(row.id if isinstance(row, Offer) else row.reason for row in rows)


@seeded
@given(st.sampled_from([b"", b"id,title\n", b"[{", b"<a>", b"\x1f\x8b", b"\xff\xfe", b"PAR1", b"PK\3\4"]), st.binary())
def test_any_bytes_give_rows_or_a_clear_error(read, start, rest):
    check_rows_or_error(read, start + rest)


@seeded
@given(st.sampled_from(sorted(FORMATS)), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=4))
def test_any_damage_to_a_feed_gives_rows_or_a_clear_error(read, name, share, removed, inserted):
    content = FORMATS[name].encode() if isinstance(FORMATS[name], str) else FORMATS[name]
    at = int(share * len(content))
    check_rows_or_error(read, content[:at] + inserted + content[at + removed :])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_settings_in_any_usual_encoding(encoding):
    content = '[columns.shop]\n"Größe" = "title"\n'.encode(encoding)
    assert parse_settings(content, "s").columns == {"shop": {"Größe": "title"}}


def test_a_mapping_to_an_unknown_field_lists_the_choices():
    with pytest.raises(InputError, match="^s: columns.shop: 'A' = 'titel'; choose from merchant, id, title"):
        parse_settings(b'[columns.shop]\nA = "titel"', "s")
