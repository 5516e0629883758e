import json

import pytest

from prodsynth.pages.extraction.extract import extract_page
from prodsynth.pages.merge import with_page
from prodsynth.records import Offer, Page, Visit

GTIN, OTHER = "4006381333931", "4012345678901"
NAME = "Kelp MR-200 rope"
PRODUCT = {"@type": "Product", "name": NAME, "gtin13": GTIN}


def page(body):
    return extract_page(f'<link rel="canonical" href="https://shop.test/p?v=2"><h1>{NAME}</h1>{body}'.encode())


def declared(text):
    return f'<script type="application/ld+json">{text if isinstance(text, str) else json.dumps(text)}</script>'


@pytest.mark.parametrize(
    "body",
    [
        declared(json.dumps(PRODUCT).replace('"', "&quot;")),
        declared('{"@type": "Product", // note\n "description": "1" thick, "strong"", "gtin13": "' + GTIN + '",}'),
        declared('{"@type": "WebSite"} ' + json.dumps(PRODUCT)),
        declared([PRODUCT | {"gtin13": OTHER, "url": "/p?v=1"}, PRODUCT | {"url": "/p?v=2"}]),
        declared({"@type": "Product", "name": "Tarn deck brush", "gtin13": OTHER}) + f"<p>Its EAN is {GTIN}.</p>",
        f'<div typeof="schema:Product"><meta property="schema:gtin13" content="{GTIN}"></div>',
        '<div itemscope itemtype="//schema.org/Product" itemref="a"></div>'
        f'<p id="a"><meta itemprop="gtin" content="{GTIN}">',
        "<script>state="
        + json.dumps({"next": {"name": "Brush", "ean": OTHER}, "own": {"a": {"b": 1}, "title": NAME, "ean": GTIN}})
        + "</script>",
        "<script>push(" + json.dumps(json.dumps(PRODUCT)) + ")</script>",
    ],
)
def test_the_pages_own_gtin_is_found(body):
    assert page(body).gtin == GTIN


@pytest.mark.parametrize(
    ("cells", "value"),
    [
        ('<td><i class="icon-check"></i></td>', "Yes"),
        ('<td><s>4 m</s> 5 m<span style="display: none">16 ft</span></td>', "5 m"),
        ("<td>5<sup>1</sup> m</td>", "5 m"),
        ("<td>5</td><td>m</td>", "5 m"),
        ("<td>{{ length }}</td>", None),
    ],
)
def test_a_value_is_what_a_reader_sees(cells, value):
    found = page(f"<template><h2>Specifications</h2><table><tr><th>Length</th>{cells}</tr></table></template>")
    assert dict(found.attributes).get("Length") == value


def test_a_comment_in_a_row_is_passed_over():
    row = "<div><b>Lay</b><span>left</span><b>Fibre</b><!-- x --><span>hemp</span></div>"
    assert page(f'<div class="specs">{row}</div>').attributes == (("Lay", "left"), ("Fibre", "hemp"))


@pytest.mark.parametrize(
    ("shown", "problem"),
    [
        (Page("Seil MR200 von Kelp"), None),
        (Page(NAME, gtin=OTHER), "another GTIN"),
        (Page("Kelp MR-300 rope"), "another model"),
        (Page("Welcome to our shop"), "nothing in common"),
    ],
)
def test_a_page_of_another_product_is_set_aside(shown, problem):
    visit = Visit("u", Page(shown.title, gtin=shown.gtin, attributes=(("Lay", "left"),)))
    offer = with_page(Offer("a", "1", NAME, gtin=GTIN), visit)
    assert (problem in offer.page_problem and not offer.attributes) if problem else offer.attributes
