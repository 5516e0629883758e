"""Which offers become one product, from learning to outcomes, on small invented catalogs with no given matches."""

from collections import defaultdict

import pytest
from stdnum import ean

from prodsynth.learning.prepare import prepare
from prodsynth.local.direct import learn, synthesize
from prodsynth.records import CatalogProduct, Match, Offer
from prodsynth.settings import Settings
from prodsynth.synthesis.identity.similarity.matching import ACCESSORY, AMBIGUOUS, NO_NAME


def gtin(number):
    body = f"7314{number:07}"
    return body + ean.calc_check_digit(body)


def offer(title, attributes=(), **fields):
    return Offer("", "", title, attributes=tuple(dict(attributes).items()), **fields)


def listed(catalog, offers):
    return [
        Offer(
            f"shop{n % 3}",
            str(n),
            o.title,
            None,
            None,
            None,
            catalog[0].category,
            o.brand,
            o.gtin,
            o.mpn,
            None,
            o.attributes,
        )
        for n, o in enumerate(offers)
    ]


def placed(catalog, *offers, matches=()):
    """For each offer its catalog product, its reason to be held, or a letter for its new product."""
    offers = listed(catalog, offers)
    known = [Match(*offers[at].ref, product) for at, product in dict(matches).items()]
    _, outcomes, _ = synthesize(learn(catalog, known, offers, Settings())[0], offers)
    letters = defaultdict(lambda: chr(ord("A") + len(letters)))
    return [
        letters[outcome.product_id] if outcome.status == "synthesized" else outcome.product_id or outcome.reason
        for outcome in sorted(outcomes, key=lambda outcome: int(outcome.id))
    ]


def derived(catalog, *offers):
    found = {
        match.offer_id: match.product_id for match in prepare(catalog, [], listed(catalog, offers), Settings()).derived
    }
    return [found.get(str(number)) for number in range(len(offers))]


def kettles(count=6, columns=("Brand", "MPN", "EAN")):
    products = []
    for n in range(count):
        brand, code = ("Norvik", "Halden Works")[n % 2], f"KT-{n + 1}10"
        values = {"Brand": brand, "MPN": code, "EAN": gtin(n)}
        attributes = {name: values[name] for name in columns} | {"Power": f"{n % 3 + 1}000 W"}
        products.append(CatalogProduct(f"k{n}", "Kettles", f"{brand} {code} electric kettle", attributes))
    return products


KETTLES = kettles()
SHOES = [
    CatalogProduct(
        f"s{n}{colour}",
        "Shoes",
        f"Norvik TR-{n}00 trail shoe",
        {"Brand": "Norvik", "MPN": f"TR-{n}00", "EAN": gtin(10 * n + colour)},
    )
    for n in (1, 2, 3)
    for colour in (0, 1)
]
LAPTOPS = [
    CatalogProduct(
        f"l{n}-{memory}-{disk}",
        "Laptops",
        f"Norvik Aero NB{n}40 laptop {memory}GB {disk}GB SSD",
        {"Brand": "Norvik", "Model": f"NB{n}40", "Memory": f"{memory} GB", "Storage": f"{disk} GB"},
    )
    for n in (1, 2, 3)
    for memory, disk in ((8, 256), (16, 256), (16, 512))
]


def test_gtins_are_compared_as_gtin_14():
    forms = [gtin(50), "0" + gtin(50), "00" + gtin(50), gtin(51), "00" + gtin(2)]
    assert placed(KETTLES, *(offer("Kettle", gtin=form) for form in forms)) == [*"AAAB", "k2"]


def test_a_value_with_several_gtins_joins_them():
    values = [f"{gtin(50)}, {gtin(51)}", gtin(50), gtin(51), f"{gtin(52)};{gtin(2)}"]
    assert placed(KETTLES, *(offer("Kettle", {"EAN": value}) for value in values)) == [*"AAA", "k2"]


@pytest.mark.parametrize("field", ["gtin", "mpn"])
@pytest.mark.parametrize("value", ["Does not apply", "N/A", "0000000000000", "000-000-000", "8.9012E+12", "8,9012E+12"])
def test_placeholders_and_mangled_numbers_are_never_keys(field, value):
    assert placed(KETTLES, *[offer("Norvik kettle", **{field: value})] * 2) == [NO_NAME] * 2


@pytest.mark.parametrize("title", ["Norvik kettle 8.9012E+12", "Norvik kettle 1.7L 2200W", "Norvik kettle 220-240V"])
def test_a_quantity_is_no_code(title):
    offers = listed(KETTLES, [offer(title)])
    [reconciled] = synthesize(learn(KETTLES, [], offers, Settings())[0], offers)[2]
    assert reconciled.keys[0].startswith("text:") and not reconciled.profile.codes


def test_a_wrong_check_digit_is_held():
    wrong = gtin(50)[:-1] + str((int(gtin(50)[-1]) + 1) % 10)
    assert placed(KETTLES, offer("Kettle", gtin=wrong)) == [NO_NAME]


def test_codes_are_read_from_titles():
    titles = [
        "Norvik KT-910 kettle 2200W",
        "NEW norvik kt910 1.7L",
        "Norvik KT-920 kettle 2200W",
        "Norvik KT110 kettle",
    ]
    assert placed(KETTLES, *map(offer, titles)) == [*"AAB", "k0"]


def test_part_numbers_are_scoped_by_brand():
    pairs = [("Norvik", "ZX-900"), ("NORVIK Inc.", "zx900"), ("Halden", "ZX-900"), ("Halden Works", "ZX 900")]
    offers = [offer("Kettle", brand=brand, mpn=code) for brand, code in [*pairs, ("Halden", "KT-110")]]
    assert placed(KETTLES, *offers) == [*"AABBC"]


def test_an_unknown_brand_has_one_scope_whether_stated_or_in_the_title():
    offers = [offer("Ostra ZX-900 kettle", brand="Ostra"), offer("Ostra ZX900 kettle"), offer("Ostra ZX-901 kettle")]
    assert placed(KETTLES, *offers) == [*"AAB"]


def test_a_brand_spelling_is_learned_from_matches():
    offers = [offer("Kettle", brand="HW", mpn=code) for code in ("KT-210", "KT-410", "ZX-900")]
    offers.append(offer("Kettle", brand="Halden Works", mpn="ZX-900"))
    assert placed(KETTLES, *offers, matches={0: "k1", 1: "k3"}) == ["k1", "k3", *"AA"]


def test_a_brand_spelling_is_learned_from_shared_gtins():
    offers = [offer("Kettle", brand="HW", gtin=gtin(number)) for number in (1, 3)]
    offers += [offer("Kettle", brand=brand, mpn="ZX-900") for brand in ("HW", "Halden Works")]
    assert placed(KETTLES, *offers) == ["k1", "k3", *"AA"]


def test_an_offer_with_two_keys_joins_their_clusters():
    by_code, by_gtin = offer("Norvik kettle", mpn="ZX-900"), offer("Kettle", gtin=gtin(50))
    assert placed(KETTLES, by_code, by_gtin) == [*"AB"]
    assert placed(KETTLES, by_code, by_gtin, offer("Norvik kettle", mpn="ZX-900", gtin=gtin(50))) == [*"AAA"]


@pytest.mark.parametrize("copies", [1, 3])
def test_one_wrong_gtin_does_not_chain_products(copies):
    first, second = (offer(f"Norvik ZX-{n}00 kettle", mpn=f"ZX-{n}00", gtin=gtin(n * 10)) for n in (8, 9))
    wrong = offer("Norvik ZX-900 kettle", mpn="ZX-900", gtin=gtin(80))
    assert placed(KETTLES, *[first] * copies, *[second] * copies, wrong) == [*"A" * copies, *"B" * (copies + 1)]


@pytest.mark.parametrize("count", [2, 3, 12])
def test_an_overused_gtin_does_not_chain_products(count):
    offers = [offer(f"Norvik ZX-{n}05 kettle", mpn=f"ZX-{n}05", gtin=gtin(50)) for n in range(10, 10 + count)]
    assert placed(KETTLES, *offers) == [*"ABCDEFGHIJKL"[:count]]


def test_an_overused_part_number_does_not_chain_products():
    offers = [offer(f"Norvik ZX-{n}05 kettle", mpn="SHOP-001", gtin=gtin(n)) for n in range(10, 16)]
    assert placed(KETTLES, *offers) == [*"ABCDEF"]


def test_a_catalog_gtin_on_another_part_number_is_no_match():
    assert placed(KETTLES, offer("Norvik ZX-900 kettle", mpn="ZX-900", gtin=gtin(0))) == ["A"]


def test_gtins_keep_variants_apart_only_where_the_catalog_does():
    offers = [offer("Norvik TR-900", mpn="TR-900", gtin=gtin(number)) for number in (90, 91, 90)]
    assert placed(SHOES, *offers) == [*"ABA"]
    assert placed(KETTLES, *offers) == [*"AAA"]


def test_a_new_variant_of_a_catalog_product_is_new():
    offers = [offer("Norvik TR-100", mpn="TR-100", gtin=code) for code in (gtin(11), gtin(12), None)]
    assert placed(SHOES, *offers) == ["s11", "A", AMBIGUOUS]


def test_an_offer_without_a_gtin_does_not_join_two_variants():
    offers = [offer("Norvik TR-900", mpn="TR-900", gtin=code) for code in (gtin(90), gtin(90), gtin(91), None)]
    first, same, other, _ = placed(SHOES, *offers)
    assert first == same != other


def test_a_laptop_is_a_configuration():
    titles = [
        "Norvik Aero NB940 8GB 256GB SSD",
        "Norvik NB940 laptop, 8 GB RAM, 256 GB",
        "Norvik Aero NB940 16GB 256GB SSD",
        "Norvik Aero NB940 16GB/512GB",
        "Norvik Aero NB140 16GB 512GB SSD",
        "Norvik Aero NB140 8GB 512GB SSD",
        "Norvik Aero NB140",
    ]
    assert placed(LAPTOPS, *map(offer, titles)) == [*"AABC", "l1-16-512", "D", AMBIGUOUS]


def test_a_configuration_may_have_amounts_that_the_catalog_lacks():
    titles = ["NB940 32GB 1TB SSD", "NB940 32 GB RAM 1 TB", "NB940 64GB 1TB SSD", "NB940 16GB 2TB", "NB140 32GB 512GB"]
    assert placed(LAPTOPS, *(offer(f"Norvik {title}") for title in titles)) == [*"AABCD"]


def test_a_configuration_is_the_same_in_a_title_and_in_attributes():
    stated = [offer("Norvik NB940", {"Memory": memory, "Storage": "256 GB"}) for memory in ("8GB", "16 GB")]
    assert placed(LAPTOPS, *stated, offer("Norvik NB940 16GB 256GB")) == [*"ABB"]


def test_a_processor_is_not_a_laptops_model():
    titles = ["NB940 i5-8250U 8GB 256GB", "NB950 i5-8250U 8GB 256GB", "Core i5-8250U 8GB 256GB laptop NB940"]
    assert placed(LAPTOPS, *(offer(f"Norvik {title}") for title in titles)) == [*"ABA"]


def test_an_accessory_is_not_the_product_that_it_is_for():
    offers = [
        offer("Limescale filter for Norvik KT-110"),
        offer("Lid compatible with KT-110", mpn="KT-110"),
        offer("Norvik filter for KT-110 kettle", mpn="FL-2000"),
        offer("Norvik KT-110 kettle for tea and coffee"),
    ]
    assert placed(KETTLES, *offers) == [ACCESSORY, ACCESSORY, "A", "k0"]


def test_a_multi_pack_is_not_the_product():
    titles = ["Norvik KT-110", "Norvik KT-110 2-pack", "Lot of 2 Norvik KT-110", "Norvik KT-110 (pack of 3)"]
    assert placed(KETTLES, *(offer(title, gtin=gtin(0)) for title in titles)) == ["k0", *"AAB"]


@pytest.mark.parametrize("count", [1, 2, 30])
@pytest.mark.parametrize(
    "columns", [("Brand", "MPN", "EAN"), ("Brand", "MPN"), ("MPN",), ("Brand", "EAN"), ("EAN",), ("Brand",), ()]
)
def test_any_size_of_catalog_and_any_key_columns(count, columns):
    offers = [
        offer("Norvik KT-110 electric kettle", gtin=gtin(0)),
        offer("Norvik ZX-900 electric kettle 2200W", gtin=gtin(50)),
        offer("Norvik ZX900 kettle"),
        offer("Kettle", gtin=gtin(50)),
        offer("Norvik ZX-800 electric kettle 2200W"),
        offer("Electric kettle"),
    ]
    assert placed(kettles(count, columns), *offers) == ["k0", *"AAAB", NO_NAME]


def test_history_comes_from_shared_identifiers():
    offers = [
        offer("Kettle", gtin=gtin(1)),
        offer("Norvik KT110 kettle"),
        offer("Kettle", brand="Norvik", mpn="KT-310"),
        offer("Kettle", {"Strichcode": gtin(3)}),
        offer("Norvik kettle", {"Typ": "KT-510"}),
    ]
    assert derived(KETTLES, *offers) == ["k1", "k0", "k2", "k3", "k4"]


def test_doubtful_identifiers_make_no_history():
    offers = [
        offer("Norvik KT-110 2-pack"),
        offer("Filter for Norvik KT-110"),
        offer("Norvik KT-110 or KT-310"),
        offer("Norvik KT-110", gtin=gtin(2)),
        offer("Halden KT-110"),
        offer("Norvik lid", {"Compatible model": "KT-110"}),
    ]
    assert derived(KETTLES, *offers) == [None] * len(offers)


def test_history_tells_variants_apart():
    assert derived(SHOES, offer("Norvik TR-100", gtin=gtin(11)), offer("Norvik TR-100")) == ["s11", None]
    assert derived(LAPTOPS, offer("Norvik NB140 16GB 512GB"), offer("Norvik NB140 8GB 512GB")) == ["l1-16-512", None]


def test_derived_history_maps_a_merchants_attributes():
    offers = [Offer("shop", p.id, p.title, attributes=(("Leistung", p.attributes["Power"]),)) for p in kettles(12)]
    _, correspondences, _ = learn(kettles(12), [], offers, Settings())
    assert [(c.merchant_attribute, c.catalog_attribute) for c in correspondences if c.accepted] == [
        ("Leistung", "Power")
    ]
