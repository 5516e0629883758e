"""Invented categories and products, and each merchant's way of describing them."""

from dataclasses import dataclass
from random import Random

import msgspec

# A catalog's unit first, then others that merchants use, each with how many of it make one of the first.
UNITS = {
    "Length": (("cm", 1), ("mm", 10), ("in", 1 / 2.54)),
    "Weight": (("kg", 1), ("g", 1000), ("lb", 2.20462)),
    "Power": (("W", 1), ("watts", 1)),
    "Volume": (("l", 1), ("ml", 1000)),
    "Frequency": (("MHz", 1), ("GHz", 0.001)),
}
KEY_NAMES = {
    "Brand": ("Manufacturer", "Make", "Brand Name"),
    "Part Number": ("MPN", "Mfr Part #", "Model No.", "Item Code"),
    "GTIN": ("EAN", "Barcode", "UPC/EAN"),
}
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]
SAME_NAME = 0.2  # the paper's 16,213 identical names among 82,889 correspondences
NAMES_A_GROUP, STATED, WRONG = 22, 0.91, 0.02


class Item(msgspec.Struct):
    id: str
    category: str
    title: str
    attributes: dict[str, str]


class Listing(msgspec.Struct):
    merchant: str
    id: str
    title: str
    price: str
    category: str
    attributes: dict[str, str]


@dataclass(frozen=True)
class Attribute:
    name: str
    synonyms: tuple[str, ...]
    values: tuple[str, ...]  # in the catalog's form; none for a key
    units: tuple[tuple[str, float], ...] = ()


def word(rng: Random) -> str:
    return "".join(rng.choices(SYLLABLES, k=rng.randint(2, 4)))


def spelt(serial: int) -> str:
    """A product's name in place of its code: two words, which other products share one at a time."""
    one, two, three, four = (SYLLABLES[serial // len(SYLLABLES) ** place % len(SYLLABLES)] for place in range(4))
    return f"{one}{two} {three}{four}".title()


def invent_attribute(rng: Random) -> Attribute:
    stem, kind = word(rng).title(), rng.random()
    synonyms = (f"Product {stem}", f"{stem[:5]}. spec", word(rng).title(), f"{word(rng).title()} {word(rng)}")
    if kind < 0.4:
        dimension, low = rng.choice(list(UNITS)), rng.choice((10, 50, 200))
        numbers = rng.sample(range(low, low * 40), rng.choice((8, 40, 300)))
        values = tuple(f"{number / 10:g} {UNITS[dimension][0][0]}" for number in numbers)
        return Attribute(f"{stem} {dimension}", synonyms, values, UNITS[dimension])
    if kind < 0.55:
        return Attribute(stem, synonyms, ("Yes", "No"))
    phrases = (" ".join(word(rng) for _ in range(rng.randint(1, 3))).title() for _ in range(rng.choice((4, 12, 60))))
    return Attribute(stem, synonyms, tuple(phrases))


def common(values: tuple[str, ...], rng: Random) -> str:
    """One of the values, the early ones more often."""
    return values[int(len(values) * rng.random() ** 2)]


class Category:
    def __init__(self, number: int, rng: Random, *, codes: bool = True) -> None:
        self.codes = codes
        self.noun = word(rng).title()
        self.name = f"{self.noun} {number}"
        self.brands = tuple(word(rng).title() for _ in range(rng.randint(5, 40)))
        self.specifications = [invent_attribute(rng) for _ in range(rng.randint(4, 12))]
        keys = KEY_NAMES if codes else ["Brand"]
        self.schema = [Attribute(name, KEY_NAMES[name], ()) for name in keys] + self.specifications

    def item(self, number: int, rng: Random) -> Item:
        brand = common(self.brands, rng)
        serial = number * 7_368_787 % 10**7  # scattered, and different for each of ten million products
        part = f"{''.join(rng.choices('ABCDEFGHKLMNPRSTVWXZ', k=2))}{serial // 1000:04}-{serial % 1000:03}"
        digits = f"40{serial:07}{rng.randrange(1000):03}"
        check = -sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(digits)) % 10
        values = {attribute.name: common(attribute.values, rng) for attribute in self.specifications}
        title = f"{brand} {part if self.codes else spelt(serial)} {next(iter(values.values()))} {self.noun}"
        codes = {"Part Number": part, "GTIN": f"{digits}{check}"} if self.codes else {}
        return Item(f"P{number}", self.name, title, {"Brand": brand} | codes | values)


class Dialect:
    """One merchant's names, units and spelling in one category, and its pairs that mean nothing to the catalog."""

    def __init__(self, merchant: str, category: Category, rng: Random) -> None:
        self.merchant = merchant
        self.columns: dict[str, tuple[Attribute, dict[str, str]]] = {}
        spell = rng.choice((str, str, str.lower, str.upper))
        for attribute in category.schema:
            if rng.random() < (0.4 if attribute.name == "GTIN" else 0.9):
                name = attribute.name if rng.random() < SAME_NAME else rng.choice(attribute.synonyms)
                self.columns[name] = attribute, _spellings(attribute, rng) or {v: spell(v) for v in attribute.values}
        self.meanings = {name: attribute.name for name, (attribute, _) in self.columns.items()}
        self.noise = [invent_attribute(rng) for _ in range(NAMES_A_GROUP - 1 - len(self.columns))]
        self.noise = [attribute for attribute in self.noise if attribute.name not in self.columns]
        self.width = len(self.columns) + len(self.noise) + 1
        self.dash = rng.choice(("-", "-", ""))
        self.slogan = rng.choice(("", " - free shipping", " NEW", f" | {merchant}"))

    def offer(self, offer_id: str, item: Item, rng: Random) -> Listing:
        part = item.attributes.get("Part Number", "")
        own_part = part.replace("-", self.dash)
        pairs = {"Stock No.": f"S{rng.randrange(10**8)}"}
        for name, (attribute, spellings) in self.columns.items():
            if (luck := rng.random()) < STATED:
                value = rng.choice(attribute.values) if luck < WRONG and spellings else item.attributes[attribute.name]
                pairs[name] = own_part if value == part else spellings.get(value, value)
        pairs.update((other.name, common(other.values, rng)) for other in self.noise if rng.random() < STATED)
        title = item.title.replace(part, own_part if rng.random() < 0.7 else "").replace("  ", " ") + self.slogan
        return Listing(self.merchant, offer_id, title, f"{rng.uniform(5, 900):.2f}", item.category, pairs)


def _spellings(attribute: Attribute, rng: Random) -> dict[str, str]:
    """A quantity's values in one merchant's unit."""
    if not attribute.units:
        return {}
    (unit, factor), space = rng.choice(attribute.units), rng.choice(("", " "))
    return {value: f"{float(f'{float(value.split()[0]) * factor:.4g}'):g}{space}{unit}" for value in attribute.values}
