"""Whatever the catalog makes likely, a written value must follow from the words that its evidence names."""

import re
from random import Random

import pytest

from prodsynth.local.direct import learn, synthesize
from prodsynth.records import CatalogProduct, Match, Offer
from prodsynth.settings import Settings

TRANSLATED = {"Black": "Nero", "Red": "Rosso", "White": "Bianco", "Yes": "Si", "No": "No"}


def heater(number, random, new):
    """New products have values that are near the catalog's usual ones."""
    attributes = {
        "Brand": random.choice(["Calorin", "Calorim", "Varmlie"] if new else ["Calorin", "Varmly"]),
        "Model": f"HT-{number}X",
        "Element": random.choice(["Coil 4", "Coil 5", "Coil 41"] if new else ["Coil 4"] * 9 + ["Fin 2"]),
        "Power": f"{random.randrange(5, 30) * 100} W",
        "Colour": random.choice(["Black", "Red", "White", *(["Teal"] if new else [])]),
        "Timer": random.choice(["Yes", "Yes", "No"]),
    }
    return CatalogProduct(f"h{number}", "Heaters", f"{attributes['Brand']} HT-{number}X heater", attributes)


def offer_of(product, merchant, random):
    values = dict(product.attributes)
    if merchant == "italian":
        values = {name: TRANSLATED.get(value, value) for name, value in values.items()}
        values["Power"] = f"{int(values['Power'][:-2]) / 1000} kW".replace(".", ",")
    pairs = tuple(pair for pair in values.items() if random.random() < 0.6)
    if merchant == "wordy":
        pairs = (
            ("text", f"A quiet heater in {values['Colour']} for small rooms, which draws {values['Power']} at most."),
        )
    return Offer(merchant, product.id, product.title, category="Heaters", attributes=pairs)


def follows(value, words):
    if power := re.fullmatch(r"(\d+) W", value):
        stated = re.findall(r"([\d,]+) (k?)W", words)
        return int(power[1]) in [round(float(n.replace(",", ".")) * (1000 if k else 1)) for n, k in stated]
    return any(re.search(rf"\b{re.escape(one)}\b", words) for one in (value, TRANSLATED.get(value, value)))


@pytest.mark.parametrize("seed", range(4))
def test_every_written_value_follows_from_its_evidence(seed):
    random = Random(seed)
    heaters = [heater(number, random, new=number >= 140) for number in range(100, 180)]
    sold = ((one, merchant) for one in heaters for merchant in ("english", "italian", "wordy"))
    offers = {(merchant, one.id): offer_of(one, merchant, random) for one, merchant in sold if random.random() < 0.7}
    matches = [Match(*ref, ref[1]) for ref in offers if ref[1] < "h140"]
    model, _, _ = learn(heaters[:40], matches, offers.values(), Settings(min_confidence=0.0))
    products, _, _ = synthesize(model, list(offers.values()))
    written = [(product, *pair) for product in products for pair in product.attributes.items()]
    assert len(written) > 120
    assert {"Coil 5", "Calorim", "Teal"} <= {value for _, _, value in written}
    for product, attribute, value in written:
        support = product.evidence[attribute]
        said = [(offers[ref].title, *(text for _, text in offers[ref].attributes)) for ref in support.offers]
        assert support.sources
        for source in support.sources:
            assert any(source.text.lower() in text.lower() for texts in said for text in texts)
            assert follows(value, source.text), (attribute, value, source)
