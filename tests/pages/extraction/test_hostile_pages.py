import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prodsynth.pages.extraction.crowding import MAX_NAMES, before_crowding
from prodsynth.pages.extraction.extract import MAX_PAIRS, extract_page
from prodsynth.pages.extraction.nesting import MAX_DEPTH, MAX_TAGS, within_limits
from prodsynth.pages.extraction.unseen import without_unseen

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)
MARKUP = """<table>|<tr>|<td>|<th>|<thead>|<li>|:|<dt>|<dd>|<nav>|</nav>|<div>|</div>|<span>|</span>|<b>|<br>
|<svg>|<!--x-->|<h1>|<h2>Specs</h2>|<div class=specs>|<p itemscope itemtype=Product>|<i itemprop=brand>
|<i itemprop>|<template>|<select>|<frameset>|<meta charset=utf-16>|<link rel=canonical href>
|<script type=application/ld+json>|</script>|word|&#0;"""
KEYS = ["@graph", "@id", "name", "brand", "sku", "gtin", "offers", "hasVariant", "additionalProperty", "value", "size"]
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.text(max_size=5) | st.just("\ud800"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=3),
    max_leaves=6,
)


def assert_well_formed(page):
    assert len(page.attributes) <= MAX_PAIRS
    texts = [page.title, page.brand, page.gtin, page.mpn, page.sku, *(text for p in page.attributes for text in p)]
    assert all(text.encode() for text in texts if text is not None)


@seeded
@given(
    st.lists(st.binary(max_size=8) | st.sampled_from(MARKUP.encode().split(b"|")), min_size=10, max_size=60),
    st.sampled_from([None, "utf-8", "utf-16", "shift_jis", "rot13", "\0"]),
)
def test_any_bytes_give_a_page(parts, charset):
    assert_well_formed(extract_page(b"".join(parts), charset))


@settings(seeded, max_examples=40)
@given(st.dictionaries(st.sampled_from(KEYS), JSON_VALUES, max_size=4))
def test_any_json_ld_gives_a_page(product):
    script = json.dumps(product | {"@type": "Product"})
    assert_well_formed(extract_page(f"<script type=application/ld+json>{script}</script>".encode()))


@pytest.mark.parametrize(
    "opening",
    [
        "<div>",
        "<div></span>",
        "<div><!--</div>-->",
        "<ul><li>a ",
        "<table><tr><td>",
        "<b>",
        "<div><i>a</i>",
        "<p itemprop=a itemscope><q>",
    ],
)
def test_what_comes_before_deep_nesting_is_kept(opening):
    assert extract_page(f"<p>Body: Steel</p>{opening * 200_000}".encode()).attributes == (("Body", "Steel"),)


def test_deep_json_is_passed_over():
    script = '{"@graph":' * 100_000
    assert extract_page(f"<script type=application/ld+json>{script}</script><h1>Kettle".encode()).title == "Kettle"


def test_a_huge_table_gives_its_first_rows():
    rows = "".join(f"<tr><td>Part {n}<td>{n}" for n in range(100_000))
    assert extract_page(f"<table>{rows}".encode()).attributes == tuple((f"Part {n}", str(n)) for n in range(MAX_PAIRS))


def test_a_very_wide_row_gives_nothing():
    assert extract_page(b"<table><tr>" + b"<td>a" * 100_000).attributes == ()


def test_unclosed_formatting_is_not_copied_without_end():
    unclosed = "".join(f"<b id={n}>" for n in range(1900))
    html = f"<p>Body: Steel</p><p>{unclosed}</p>{'<p>x' * 20_000}".encode()
    assert b"<p>x" not in within_limits(html)
    assert extract_page(html).attributes == (("Body", "Steel"),)


def test_only_pages_past_the_limits_are_cut():
    long = b"<div><p>a<br></div>" * 10_000
    assert within_limits(long) == long
    assert within_limits(b"<div>" * 100_000) == b"<div>" * (MAX_DEPTH + 1)
    assert within_limits(b"<br>" * (MAX_TAGS + 5)) == b"<br>" * MAX_TAGS


@pytest.mark.parametrize("tag", ["p", "script"])
@pytest.mark.parametrize(
    ("attribute", "count"),
    [
        (" a{}", 4000),
        ("/a{}", 4000),
        (" <a{}", 4000),
        (' a{}=""', 4000),
        (' a{}=">"', 100_000),
        ("\na{} = '><'", 100_000),
    ],
)
def test_a_page_is_cut_before_a_tag_with_endless_attributes(tag, attribute, count):
    html = f"<p>Body: Steel</p><{tag}{''.join(map(attribute.format, range(count)))}>text".encode()
    assert before_crowding(html) == b"<p>Body: Steel</p>"


@pytest.mark.parametrize("tag", ["<br a{0:0100}>", "<x{0:0100}></x{0:0100}>"])
def test_a_page_is_cut_at_too_many_different_names(tag):
    html = "".join(map(tag.format, range(2 * MAX_NAMES))).encode()
    assert MAX_NAMES - 5 < len(set(before_crowding(html).replace(b"</", b"<").split(b"<"))) <= MAX_NAMES + 1


@pytest.mark.parametrize(
    "before",
    [
        "<script>document.write('<script src=a.js><\\/script>')</script>",
        "<script>a</SCRIPT>",
        '<meta content="use <script> or <style>">',
        "<nav><!-- <nav class=old> --><p>Menu: Home</p></nav>",
        "<nav><nav>a</nav><p>Menu: Home</p></nav>",
        "<footer><script>'</footer>'</script><p>Menu: Home</p></footer>",
        "<svg/>",
        "<style>/* <style> */</style>",
        "<!-- <style> -->",
    ],
)
def test_skipping_what_is_unseen_loses_nothing_else(before):
    html = f"{before}<p>Body: Steel</p><svg></svg><style>a</style><script>b</script>".encode()
    assert b"<style>a" not in without_unseen(html)
    assert extract_page(html).attributes == (("Body", "Steel"),)
