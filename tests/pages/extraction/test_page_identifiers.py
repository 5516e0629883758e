import json

import pytest

from prodsynth.pages.extraction.extract import extract_page
from prodsynth.records import Page

GTIN = "4006381333931"
PRODUCT = {
    "@type": "Product",
    "name": "Red kettle",
    "brand": {"@type": "Brand", "name": "Acme"},
    "gtin13": int(GTIN),
    "mpn": "K-1",
    "sku": "77",
    "additionalProperty": [{"name": "Power", "value": 2000, "unitText": "W"}],
}
TEXT = json.dumps(PRODUCT)
PAGE = Page("Red kettle", "Acme", GTIN, "K-1", "77", attributes=(("Power", "2000 W"),))


def with_json_ld(script, rest=""):
    return extract_page(f'<script type="application/ld+json">{script}</script>{rest}'.encode())


@pytest.mark.parametrize(
    "script",
    [
        TEXT,
        f"{TEXT};",
        f"/*<![CDATA[*/{TEXT}/*]]>*/",
        TEXT.replace("Red kettle", "Red\n\x01kettle"),
        TEXT[:-1] + ",}",
        json.dumps([{"@type": "ItemList", "itemListElement": [PRODUCT | {"sku": "1"}]}, PRODUCT]),
        json.dumps({"@graph": [PRODUCT | {"brand": {"@id": "#b"}}, {"@id": "#b", "name": "Acme"}]}),
    ],
)
def test_json_ld(script):
    assert with_json_ld(script) == PAGE


def test_the_product_named_like_the_heading_is_the_main_one():
    assert with_json_ld(json.dumps([PRODUCT | {"name": "Toaster", "sku": "1"}, PRODUCT]), "<h1>Red kettle</h1>") == PAGE


def test_a_variant_counts_only_if_the_page_shows_it():
    variants = [{"sku": f"K{n}", "url": f"https://shop.example/k?v={n}", "material": "Steel"} for n in (1, 2)]
    group = json.dumps({"@type": "ProductGroup", "name": "Kettle", "hasVariant": variants})
    assert with_json_ld(group) == Page("Kettle", attributes=(("material", "Steel"),))
    assert with_json_ld(group, '<link rel=canonical href="https://shop.example/k?v=2">').sku == "K2"


def test_microdata():
    html = f"""<div itemscope itemtype="https://schema.org/Product">
      <div itemprop=isRelatedTo itemscope itemtype="https://schema.org/Product"><i itemprop=sku>1</i></div>
      <h1 itemprop=name>Red kettle</h1><p itemprop=brand itemscope><i itemprop=name>Acme</i></p>
      <meta itemprop=gtin13 content={GTIN}><meta itemprop=mpn content=K-1><meta itemprop=sku content=77>
      <p itemprop=additionalProperty itemscope><meta itemprop=name content=Power><i itemprop=value>2000 W</i>"""
    assert extract_page(html.encode()) == PAGE


def test_open_graph():
    tags = {"og:title": "Kettle", "product:brand": "Acme", "product:ean": GTIN, "og:image": "https://shop.example/k"}
    html = "".join(f'<meta property="{name}" content="{value}">' for name, value in tags.items())
    assert extract_page(html.encode()) == Page("Kettle", "Acme", GTIN, image="https://shop.example/k")


@pytest.mark.parametrize(
    ("html", "field", "value"),
    [
        ("<li>Marke: Acme", "brand", "Acme"),
        ("<li>Brand: Unbranded", "brand", None),
        ("<h1>Acme kettle</h1><a class=brand>Other</a><a class=brand>Acme</a>", "brand", "Acme"),
        ("<h1>Acme kettle</h1><script>a = [{brand: 'Other'}, {brand: 'Acme'}]</script>", "brand", "Acme"),
        (f"<li>EAN: {GTIN}.", "gtin", GTIN),
        ("<li>EAN: 4006381333932", "gtin", None),
        ("<li>Model number: Kettle 2<li>Part no.: K-1", "mpn", "K-1"),
        ("<li>MPN: Does not apply", "mpn", None),
        ("<li>Model number: Kettle 2<li>Manufacturer part number (MPN): K-1", "mpn", "K-1"),
        ("<p>Item no. 12345</p>", "sku", "12345"),
        ("<p>Item no. 12345</p><p>Item no. 67890</p>", "sku", None),
        ('<link rel=canonical href="https://shop.example/kettle-2000/p/123456">', "sku", "123456"),
    ],
)
def test_identifiers_that_are_not_declared(html, field, value):
    assert getattr(extract_page(html.encode()), field) == value
