"""A history in which things go together, and new products in which they do not."""

from random import Random

import pytest

from prodsynth.learning.values.forms import learn_form
from prodsynth.local.direct import learn, synthesize
from prodsynth.records import CatalogProduct, Match, Offer
from prodsynth.settings import Settings
from prodsynth.synthesis.values.codes import as_in_catalog
from prodsynth.synthesis.values.conversions import AttributeReader

BRANDS = ["Borrix", "Kantor", "Velmo"]


def drill(number, random):
    brand, cordless, deluxe = BRANDS[number % 3], number % 4 == 0, random.random() < 0.5
    weight = random.randrange(10, 40) / 10
    attributes = {
        "Brand": brand,
        "Model": f"DR-{number}K",
        "Website": f"https://www.{brand.lower()}.example",
        "Lamp": "Yes" if deluxe else "No",
        "Weight": f"{weight} kg",
        "Weight with case": f"{weight if number % 2 else weight + 1:.1f} kg",
    }
    attributes |= {"Clutch": "Yes"} if deluxe else {}
    attributes |= {"Battery system": f"{brand} Go"} if cordless else {}
    return CatalogProduct(f"d{number}", "Drills", f"{brand} DR-{number}K drill", attributes)


def offer_of(product, merchant):
    own = product.attributes
    pairs = {"Brand": own["Brand"], "Model": own["Model"], "Lamp": own["Lamp"], "Weight": own["Weight"]}
    if merchant == "thorough":
        pairs |= {name: own[name] for name in ("Battery system", "Clutch") if name in own}
    return Offer(merchant, product.id, product.title, category="Drills", attributes=tuple(pairs.items()))


@pytest.fixture(scope="module")
def made():
    random = Random(0)
    drills = [drill(number, random) for number in range(100, 260)]
    offers = [offer_of(one, merchant) for one in drills[:140] for merchant in ("terse", "thorough")]
    matches = [Match(offer.merchant, offer.id, offer.id) for offer in offers]
    offers += [offer_of(one, "terse") for one in drills[140:]]
    offers.append(Offer("terse", "numbered", "Borrix 48213 drill", category="Drills"))
    model, _, _ = learn(drills[:140], matches, offers, Settings(min_confidence=0.0))
    return {product.offers[0].id: product for product in synthesize(model, offers)[0]}


def test_what_is_stated_is_written(made):
    stated = [product for name, product in made.items() if name != "numbered"]
    assert len(stated) == 20
    assert all({"Brand", "Model", "Lamp", "Weight"} <= product.attributes.keys() for product in stated)


@pytest.mark.parametrize("attribute", ["Website", "Clutch", "Battery system", "Weight with case"])
def test_what_only_goes_with_a_stated_value_is_not_written(made, attribute):
    assert [product.attributes[attribute] for product in made.values() if attribute in product.attributes] == []


def test_a_bare_number_in_a_title_is_no_part_number_of_a_brand_that_uses_letters(made):
    assert "Model" not in made["numbered"].attributes


@pytest.mark.parametrize(
    ("column", "conversion", "text", "value"),
    [
        (["https://www.one.example"] * 4, "whole", "One Tools Ltd", None),
        (["https://www.one.example"] * 4, "whole", "two.example/tools", "two.example/tools"),
        (["Borrix", "Velmo"] * 4, "novel", "http://www.kantor.example", None),
        (["16.7 Million Colours"] * 8 + ["16.2 Million Colors"] * 2, "whole", "16400000", "16.4 Million Colours"),
    ],
)
def test_a_value_fits_its_column(column, conversion, text, value):
    assert AttributeReader("Any", learn_form(column))(conversion, text) == value


def test_a_code_is_written_in_the_catalogs_capitals_and_only_an_isbn_is_an_isbn():
    catalog = [
        CatalogProduct(
            f"k{number}", "Kits", f"Kit KT-{number}XQ", {"Part number": f"KT-{number}XQ", "EAN": ean, **more}
        )
        for number, (ean, more) in enumerate([("4006381333931", {}), ("9780306406157", {"ISBN": "9780306406157"})], 10)
    ]
    offer = Offer("shop", "1", "kit kt-77xq", category="Kits", gtin="5901234123457", mpn="kt-77xq")
    model, _, _ = learn(catalog, [], [offer], Settings())
    (product,) = synthesize(model, [offer])[0]
    assert product.attributes == {"EAN": "5901234123457", "Part number": "KT-77XQ"}


def test_a_long_number_stays_out_of_a_short_column_beside_a_long_one():
    catalog = [CatalogProduct("k", "Kits", "Kit", {"EAN": "0036000291452", "UPC": "036000291452"})]
    offer = Offer("shop", "1", "Another kit", category="Kits", gtin="5901234123457")
    (product,) = synthesize(learn(catalog, [], [offer], Settings())[0], [offer])[0]
    assert product.attributes == {"EAN": "5901234123457"}


@pytest.mark.parametrize(("merchants", "written"), [(["one"], None), (["one", "other"], "210 mm")])
def test_a_value_that_contradicts_another_needs_two_shops(merchants, written):
    sizes = [("A4", "210 mm"), ("A3", "297 mm"), ("A5", "148 mm")]
    catalog = [
        CatalogProduct(f"p{n}", "Pads", f"Pad PD-{n}XQ", {"Model": f"PD-{n}XQ", "Format": name, "Width": width})
        for n, (name, width) in enumerate(sizes * 25, 100)
    ]
    pairs = ("Model", "PD-900XQ"), ("Format", "A3"), ("Width", "210 mm")
    offers = [Offer(merchant, "1", "Pad PD-900XQ", category="Pads", attributes=pairs) for merchant in merchants]
    (product,) = synthesize(learn(catalog, [], offers, Settings())[0], offers)[0]
    assert product.attributes.get("Width") == written
    assert (product.attributes | product.suggested)["Width"] == "210 mm"


def test_a_code_gets_the_punctuation_that_the_catalog_has_there():
    form = learn_form([f"QZX-{number}T/00" for number in range(10, 20)])
    assert as_in_catalog("qzx 77t 00", form) == "QZX-77T/00"
    assert as_in_catalog("Other 77t", form) == "OTHER 77T"
