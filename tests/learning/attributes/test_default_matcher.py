import random

import msgspec

from prodsynth.learning.attributes.evidence import Evidence, measure
from prodsynth.learning.attributes.lookup import lookup_of
from prodsynth.learning.attributes.matcher import match_by_agreement
from prodsynth.learning.examples import Example, Group
from prodsynth.records import CatalogProduct, Correspondence, Offer
from prodsynth.settings import Settings
from prodsynth.synthesis.attributes.rename import Renamer

RNG = random.Random(1)
CATALOG = {
    str(n): CatalogProduct(
        str(n),
        "Kettles",
        "Kettle",
        {
            "Timer": RNG.choice(["Yes", "No"]),
            "Filter": RNG.choice(["Yes", "No"]),
            "Height": f"{RNG.randrange(150, 400)} mm",
            "Code": f"KT-{n}X",
        },
    )
    for n in range(40)
}
WORDS = {"Yes": "Ja", "No": "Nein"}
RIGHT = {("Uhr", "Timer"), ("Sieb", "Filter"), ("Höhe", "Height"), ("Nummer", "Code")}


def group(merchant, names=("Uhr", "Sieb", "Höhe", "Nummer"), matched=True):
    examples = []
    for product in CATALOG.values():
        timer, sieve, height, code = product.attributes.values()
        values = WORDS[timer], WORDS[sieve], f"{int(height[:3]) / 10} cm", code.replace("-", "")
        offer = Offer(merchant, product.id, "Kettle", attributes=tuple(zip(names, values, strict=True)))
        examples.append(Example(offer, product.id if matched else None))
    return Group(merchant, "Kettles", tuple(examples))


def match(*groups, labels=()):
    return match_by_agreement([measure(one, CATALOG, Settings()) for one in groups], list(CATALOG.values()), labels)[0]


def pairs(found, merchant):
    return {
        (one.merchant_attribute, one.catalog_attribute) for one in found if one.accepted and one.merchant == merchant
    }


def renamed(trained, offer):
    model = lookup_of(match(trained), list(CATALOG.values()), [trained], share=True)
    return {(claim.source_name, claim.attribute) for claim in Renamer(model)(offer, "Kettles")}


def test_flags_units_and_codes_are_matched_without_identical_names():
    assert pairs(match(group("a")), "a") == RIGHT


def test_a_merchant_without_history_borrows_from_others():
    assert pairs(match(group("a"), group("b", matched=False)), "b") == RIGHT


def test_a_merchant_unseen_in_training_is_renamed():
    assert renamed(group("a"), group("new").examples[0].offer) == RIGHT


def test_an_identical_name_can_be_wrong():
    trained = group("a", ("Height", "Sieb", "Höhe", "Nummer"))
    assert ("Height", "Height") not in renamed(trained, trained.examples[0].offer)


def test_a_label_settles_its_candidate():
    label = Correspondence("a", "Kettles", "Uhr", "Timer", 0, accepted=False)
    assert pairs(match(group("a"), labels=[label]), "a") == RIGHT - {("Uhr", "Timer")}


def test_evidence_survives_storage():
    evidence = measure(group("a"), CATALOG, Settings())
    assert msgspec.json.decode(msgspec.json.encode(evidence), type=Evidence) == evidence


def test_weights_are_fitted_only_where_the_data_has_labels_enough():
    def note(merchants):
        groups = [group(f"shop {n}", ("Timer", "Filter", "Höhe", f"Nr. {n}")) for n in range(merchants)]
        found, note = match_by_agreement(
            [measure(one, CATALOG, Settings()) for one in (*groups, group("a"))], list(CATALOG.values())
        )
        assert pairs(found, "a") == RIGHT
        return note

    assert "general weights" in note(1)
    assert "fitted to your data" in note(10)


def test_without_matches_a_column_is_known_by_its_values_or_its_unit():
    estates = ["Orvane Estate", "Tellbrook", "Casa Mirandel", "Weingut Harnau", "Quinta Solvo", "Domaine Perrault"]
    wines = {
        str(n): CatalogProduct(
            str(n), "Wine", "Wine", {"Producer": name, "Alcohol": f"{12 + n / 2} %", "Bottle": f"{75 * (n % 2 + 1)} cl"}
        )
        for n, name in enumerate(estates)
    }
    offers = [
        Offer("a", name, "Wine", attributes=(("Winery", name), ("ABV", f"{12.5 + n / 2}%"), ("Rack", f"R{n}")))
        for n, name in enumerate([*estates[:4], "Larkhollow"])
    ]
    evidence = measure(Group("a", "Wine", tuple(Example(offer, None) for offer in offers)), wines, Settings())
    found, _ = match_by_agreement([evidence], list(wines.values()))
    assert pairs(found, "a") == {("Winery", "Producer"), ("ABV", "Alcohol")}
