"""Offers without a shared identifier, on invented goods: with history, and with none."""

from random import Random

import pytest
from stdnum import ean

from prodsynth.learning.identity.similarity.synonyms import learn_synonyms
from prodsynth.local.direct import learn, synthesize_all
from prodsynth.output.explain import explain, explain_pair
from prodsynth.records import CatalogProduct, Match, Offer, Override
from prodsynth.settings import Settings
from prodsynth.synthesis.identity.ids import variant_id
from prodsynth.synthesis.identity.similarity.comparison import Side, compare

CIDERS = [
    CatalogProduct(
        f"c{n}",
        "Ciders",
        f"{maker} {name} {year}",
        {"Maker": maker, "Harvest": str(year), "Apple": apple, "Bottle": bottle},
    )
    for n, (maker, name, year, apple, bottle) in enumerate(
        [
            ("Orchard Velm", "Brut", 2021, "Dabinett", "75 cl"),
            ("Orchard Velm", "Brut", 2020, "Dabinett", "75 cl"),
            ("Orchard Velm", "Doux", 2021, "Michelin", "75 cl"),
            ("Cidrerie Aubrac", "Réserve", 2019, "Bedan", "75 cl"),
            ("Cidrerie Aubrac", "Réserve Magnum", 2018, "Bedan", "150 cl"),
            ("Pomona Tarn", "Still Dry", 2022, "Foxwhelp", "50 cl"),
            ("Pomona Tarn", "Keeved", 2022, "Yarlington", "75 cl"),
            ("Sagardo Etxe", "Natural", 2023, "Errezil", "75 cl"),
            ("Hallow Press", "Vintage Scrumpy", 2020, "Kingston", "50 cl"),
            ("Hallow Press", "Perry Pear", 2021, "Thorn", "50 cl"),
            ("Kelterei Brom", "Speierling", 2023, "Boskoop", "100 cl"),
            ("Kelterei Brom", "Naturtrüb", 2022, "Boskoop", "100 cl"),
        ]
    )
]


MAKERS = ("Velm", "Aubrac", "Tarn", "Etxe", "Hallow", "Brom", "Ostrey", "Pellam")
APPLES = ("Dabinett", "Michelin", "Bedan", "Foxwhelp", "Yarlington", "Errezil", "Kingston", "Boskoop")


def run(catalog, offers, matches=(), settings=None, overrides=()):
    model, _, _ = learn(catalog, matches, offers, settings or Settings(), overrides=overrides)
    return synthesize_all(model, offers), model.notes, model


def ends(result):
    """Each offer's catalog product, or a letter for its new one."""
    letters = {}
    return [
        letters.setdefault(one.product_id, chr(65 + len(letters))) if one.status == "synthesized" else one.product_id
        for one in sorted(result.outcomes, key=lambda one: int(one.id))
    ]


def ciders(*titles):
    return [Offer(f"shop{n}", str(n), title, category="Ciders") for n, title in enumerate(titles)]


FIRST_RUN = ciders(
    "Cidrerie Aubrac Reserve 2019",
    "Velm Brut 2021 75cl",
    "Orchard Velm Brut 2022",
    "Brut 2022, Orchard Velm",
    "Orchard Velm Rosé 2022",
    "Hallow Press Russet Blend 2023",
    "Hallow Pres Russet Blend (2023)",
)


def test_a_first_run_matches_by_words_and_says_what_it_could_not_train():
    result, notes, _ = run(CIDERS, FIRST_RUN)
    assert ends(result) == ["c3", "c0", *"AABCC"]
    assert any("pair scorer is not trained" in note for note in notes)


def test_explain_tells_why_two_offers_are_one_product_or_two():
    result, _, _ = run(CIDERS, FIRST_RUN)
    joined, apart = ("\n".join(explain_pair(result, "2", None, other, None)) for other in "34")
    assert "one product: their probability is 0.9" in joined or "probability is 1.00" in joined
    assert "two products" in apart and "only the first: brut" in apart and "only the second: rose" in apart
    assert "it was joined with shop3 3" in "\n".join(explain(result, "2"))


def test_an_offer_that_an_override_keeps_apart_is_not_linked():
    result, _, _ = run(CIDERS, FIRST_RUN, overrides=[Override("apart", "shop3", offer_id="3")])
    assert ends(result)[2:4] == ["A", "B"]


def test_an_offer_that_an_override_moves_follows_its_leader_to_the_catalog():
    together = Override("together", "shop4", offer_id="4", other_merchant="shop1", other_offer_id="1")
    assert ends(run(CIDERS, FIRST_RUN, overrides=[together])[0])[4] == "c0"


def test_more_copies_of_an_offer_than_a_blocking_key_allows_are_one_product():
    assert set(ends(run(CIDERS, ciders(*["Hallow Press Russet Blend 2023"] * 70))[0])) == {"A"}


def priced_history(title_of):
    """Ciders that two shops have each sold, at prices of their own."""
    names = [f"{maker} {apple}" for maker in MAKERS for apple in APPLES]
    catalog = [CatalogProduct(f"c{n}", "Ciders", name, {"Maker": name.split()[0]}) for n, name in enumerate(names)]
    offers = [
        Offer(shop, str(1000 + n), title_of(name), category="Ciders", price=str(3 + n + len(shop)))
        for n, name in enumerate(names)
        for shop in ("cellar", "inn")
    ]
    return catalog, offers, [Match(*one.ref, f"c{int(one.id) - 1000}") for one in offers]


def test_a_title_at_more_prices_than_a_blocking_key_allows_is_one_product_where_titles_name_products():
    catalog, history, matches = priced_history(str)
    new = [Offer(f"shop{n}", str(n), "Quenby Russet", category="Ciders", price=f"4.{n:02}") for n in range(70)]
    assert ends(run(catalog, history + new, matches)[0])[:70] == ["A"] * 70


@pytest.mark.parametrize("shared_in", ["history", "catalog"])
def test_a_title_alone_joins_nothing_where_products_share_titles(shared_in):
    catalog, history, matches = priced_history(str if shared_in == "catalog" else lambda name: name.split()[1])
    if shared_in == "catalog":
        catalog += [CatalogProduct(f"{one.id}x", "Ciders", one.title, one.attributes) for one in catalog[:3]]
    assert run(catalog, history, matches)[2].matching.named_by_title == ()


def test_titles_in_a_script_without_spaces_are_matched():
    result, _, _ = run(
        CIDERS, ciders("青森りんご醸造所辛口シードル", "辛口シードル 青森りんご醸造所", "信州高原農園甘口発泡酒")
    )
    assert ends(result) == [*"AAB"]


def test_several_attributes_can_be_the_key_together_and_keep_their_values():
    stated = [
        ("Velm house cider", "Orchard Velm", "2020", "Dabinett", "750 ml"),
        ("Farm bottling no. 7", "Orchard Velm", "2024", "Dabinett", "0.75 l"),
        ("Sparkling special", "Orchard Velm", "2024", "Dabinett", "75 cl"),
        ("Farm bottling no. 7", "Orchard Velm", "2024", "Dabinett", "150 cl"),
    ]
    names = ["Maker", "Harvest", "Apple", "Bottle"]
    offers = [
        Offer(f"shop{n}", str(n), title, category="Ciders", attributes=tuple(zip(names, values, strict=True)))
        for n, (title, *values) in enumerate(stated)
    ]
    result, _, _ = run(CIDERS, offers, settings=Settings(key_attributes={"Ciders": names}))
    assert ends(result) == ["c1", *"AAB"]
    made = max(result.products, key=lambda product: len(product.offers))
    assert made.attributes == {"Maker": "Orchard Velm", "Harvest": "2024", "Apple": "Dabinett", "Bottle": "75 cl"}


def gtin(number):
    body = f"7315{number:08}"
    return body + ean.calc_check_digit(body)


@pytest.fixture(scope="module")
def jams():
    """Three shops have sold each jam, the third in another language."""
    fruits = {"Plum": "Pflaume", "Pear": "Birne", "Cherry": "Kirsche", "Quince": "Quitte", "Peach": "Pfirsich"}
    kinds = [(b, f, g) for b in ("Jarwell", "Potterby", "Sunmead", "Hedgely") for f in fruits for g in (200, 340, 900)]
    catalog, offers, matches = [], [], []
    for n, (brand, fruit, grams) in enumerate(Random(0).sample(kinds, 50)):
        values = {"Brand": brand, "Weight": f"{grams} g", "EAN": gtin(n)}
        catalog.append(CatalogProduct(f"j{n}", "Jams", f"{brand} {fruit} Jam {grams} g", values))
        titles = f"{brand} {fruit} Jam {grams}g", f"Jam {fruit} {grams} g {brand}", f"{brand} {fruits[fruit]} {grams}g"
        for shop, title in enumerate(titles):
            offers.append(Offer(f"shop{shop}", str(1000 + len(offers)), title, category="Jams"))
            matches.append(Match(*offers[-1].ref, f"j{n}"))

    def with_new(*new):
        listed = [
            Offer(f"shop{shop}", str(n), title, category="Jams", gtin=code) for n, (shop, title, code) in enumerate(new)
        ]
        result, notes, model = run(catalog, offers + listed, matches)
        assert not any("pair scorer is not" in note for note in notes)
        return ends(result)[: len(new)], result, model

    return with_new


def test_history_teaches_translations_and_that_a_weight_tells_products_apart(jams):
    placed, _, _ = jams(
        (0, "Bramley Cherry Jam 340g", None),
        (2, "Bramley Kirsche 340g", None),
        (1, "Jam Cherry 900 g Bramley", None),
        (2, "Bramley Birne 340g", None),
    )
    assert placed == [*"AABC"]


def test_different_gtins_never_join_whatever_the_titles(jams):
    placed, result, _ = jams((0, "Bramley Fig Jam 340g", gtin(90)), (1, "Bramley Fig Jam 340g", gtin(91)))
    assert placed == [*"AB"]
    assert "their GTINs differ" in "\n".join(explain_pair(result, "0", None, "1", None))


def test_a_pair_is_described_the_same_from_either_side(jams):
    _, result, model = jams()
    sides = [Side(offer.profile, model.matching.scorer.vocabulary) for offer in result.reconciled[::9]]
    assert all(compare(one, other) == compare(other, one) for one in sides for other in sides)


def test_a_word_that_merely_goes_with_another_is_no_synonym():
    titles = [(str(n), shop, frozenset({"red", "hot"} if n < 5 else {"blue"})) for n in range(20) for shop in "ab"]
    assert learn_synonyms(titles) == {}


def test_variants_of_one_part_number_part_by_gtin_and_have_their_own_pins():
    catalog = [
        CatalogProduct(f"b{n}", "Bags", f"Norvik BG-{n}1 bag", {"Brand": "Norvik", "MPN": f"BG-{n}1", "EAN": gtin(n)})
        for n in range(10, 24)
    ]
    offers = [Offer("old", str(100 + n), one.title, gtin=one.attributes["EAN"]) for n, one in enumerate(catalog)]
    new = [("red", gtin(90)), ("navy", gtin(91)), ("navy", None)]
    offers += [Offer(f"s{n}", str(n), f"Norvik BG-900 bag {colour}", gtin=code) for n, (colour, code) in enumerate(new)]
    red = variant_id("code:norvik:bg900", f"gtin:0{gtin(90)}")
    result, _, _ = run(
        catalog, offers, overrides=[Override("pin", product_id=red, catalog_attribute="Brand", value="X")]
    )
    assert ends(result)[:3] == [*"ABB"]
    assert {product.id == red: product.attributes["Brand"] for product in result.products} == {
        True: "X",
        False: "Norvik",
    }
