"""A seeded sample with known truth: a catalog, past matches, and offers.

sample = make_sample()
files = write_sample(sample, folder)  # attributes in the feeds
with serve_pages(sample.pages) as url:
    files = write_sample(sample, folder, shop_url=url)  # attributes on the shop's pages
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path
from random import Random
from string import ascii_uppercase

from stdnum import ean

from prodsynth.demo.merchants import MERCHANTS, Merchant, landing_page, name_for
from prodsynth.demo.schema import BRAND, CATEGORIES, GTIN, IDENTITY, PART_NUMBER, SALES_TALK, Attribute, Category
from prodsynth.output.results import prepare_folder, write_csv, write_json_lines
from prodsynth.records import CatalogProduct, Match, Offer, OfferRef, Pair

HIDDEN_EVERY = 4  # one product in four is missing from the catalog
STOCKED = 0.75  # the chance that a shop sells a product
MATCHED = 0.85  # ... that an offer of a catalog product is among the past matches
OMITTED = 0.08  # ... that a shop leaves a value out
WRONG = 0.03  # ... or gets it wrong


@dataclass(frozen=True)
class Sample:
    catalog: list[CatalogProduct]
    matches: list[Match]
    offers: list[Offer]
    pages: dict[str, str]  # HTML by path
    # The truth, which `write_sample` leaves out.
    hidden: list[CatalogProduct]
    product_of: dict[OfferRef, str]  # the id of a catalog or hidden product
    correspondences: dict[tuple[str, str, str], str]  # merchant, category, its attribute -> the catalog's


@dataclass(frozen=True)
class SampleFiles:
    catalog: Path
    matches: Path
    feeds: list[Path]


def make_sample(seed: int = 0, products_per_category: int = 32) -> Sample:
    random = Random(seed)
    sample = Sample([], [], [], {}, [], {}, {})
    for category in CATEGORIES:
        first = len(sample.catalog) + len(sample.hidden) + 1
        products = (_coded_products if category.coded else _uncoded_products)(category, first, random)
        for index, product in enumerate(islice(products, products_per_category), 1):
            hidden = index % HIDDEN_EVERY == 0
            (sample.hidden if hidden else sample.catalog).append(product)
            sellers = [merchant for merchant in MERCHANTS if random.random() < STOCKED]
            for merchant in sellers or [random.choice(MERCHANTS)]:
                offer = _offer(product, category, merchant, f"{len(sample.offers) + 1:05}", random)
                sample.offers.append(offer)
                sample.pages[page_path(offer)] = landing_page(
                    merchant, offer.title, offer.price or "", offer.attributes
                )
                sample.product_of[offer.ref] = product.id
                if not hidden and random.random() < MATCHED:
                    sample.matches.append(Match(offer.merchant, offer.id, product.id))
        for merchant in MERCHANTS:
            for name, attribute in _vocabulary(category, merchant).items():
                sample.correspondences[merchant.name, category.name, name] = attribute.name
    return sample


def write_sample(sample: Sample, folder: Path, shop_url: str | None = None) -> SampleFiles:
    """With a shop's address the feeds link to its pages; without one they hold the attributes themselves."""
    prepare_folder(folder)
    feeds = {name: folder / f"{name}.jsonl" for name in sorted({offer.merchant for offer in sample.offers})}
    files = SampleFiles(folder / "catalog.jsonl", folder / "matches.csv", list(feeds.values()))
    write_json_lines(files.catalog, sample.catalog)
    rows = ((match.merchant, match.offer_id, match.product_id) for match in sample.matches)
    write_csv(files.matches, ("merchant", "offer_id", "product_id"), rows)
    for name, path in feeds.items():
        write_json_lines(path, (_feed_row(offer, shop_url) for offer in sample.offers if offer.merchant == name))
    return files


def write_spreadsheet(catalog: list[CatalogProduct], path: Path) -> None:
    names = list(dict.fromkeys(name for product in catalog for name in product.attributes))
    rows = ([one.id, one.category, one.title, *(one.attributes.get(name, "") for name in names)] for one in catalog)
    write_csv(path, ["id", "category", "title", *names], rows)


def page_path(offer: Offer) -> str:
    return f"/{offer.merchant}/{offer.id}.html"


def _coded_products(category: Category, first: int, random: Random) -> Iterator[CatalogProduct]:
    return (_coded_product(category, serial, random) for serial in count(first))


def _uncoded_products(category: Category, first: int, random: Random) -> Iterator[CatalogProduct]:
    """Each differs from the others in its brand, its feature or its size."""
    feature, size, *_ = category.attributes
    kinds = [(brand, one, amount) for brand in category.brands for one in feature.values for amount in size.values]
    for serial, (brand, one, amount) in enumerate(random.sample(kinds, len(kinds)), first):
        attributes = {BRAND.name: brand} | {other.name: _any_value(other, random) for other in category.attributes}
        attributes |= {feature.name: one, size.name: f"{amount} {size.unit}"}
        title = f"{brand} {one} {category.nouns[0]} {attributes[size.name]}"
        yield CatalogProduct(f"P{serial:04}", category.name, title, attributes)


def _coded_product(category: Category, serial: int, random: Random) -> CatalogProduct:
    brand = random.choice(category.brands)
    part = f"{brand[0]}{random.choice(ascii_uppercase)}-{random.randint(1, 9)}{serial:03}"
    digits = f"40{random.randrange(10_000):04}{serial:06}"
    attributes = {BRAND.name: brand, PART_NUMBER.name: part, GTIN.name: digits + ean.calc_check_digit(digits)}
    attributes |= {attribute.name: _any_value(attribute, random) for attribute in category.attributes}
    return CatalogProduct(f"P{serial:04}", category.name, f"{brand} {part} {random.choice(category.nouns)}", attributes)


def _offer(product: CatalogProduct, category: Category, merchant: Merchant, offer_id: str, random: Random) -> Offer:
    title = (merchant.title if category.coded else merchant.title_without_code).format(
        brand=product.attributes[BRAND.name],
        part=product.attributes.get(PART_NUMBER.name),
        size=product.attributes[category.attributes[1].name].replace(" ", merchant.unit_gap),
        noun=random.choice(category.nouns),
        feature=product.attributes[category.attributes[0].name],
    )
    return Offer(
        merchant.name,
        offer_id,
        title,
        price=f"{random.randint(30, 180)}.{random.choice(('00', '50', '99'))}",
        currency="EUR",
        category={"catalog": category.name, "own": category.feed_category, "none": None}[merchant.categories],
        attributes=_stated_pairs(product, category, merchant, random),
    )


def _stated_pairs(product: CatalogProduct, category: Category, merchant: Merchant, random: Random) -> tuple[Pair, ...]:
    pairs = []
    for name, attribute in _vocabulary(category, merchant).items():
        value = product.attributes[attribute.name]
        if attribute not in IDENTITY + (() if category.coded else category.attributes[:2]):
            if random.random() < OMITTED:
                continue
            if random.random() < WRONG:
                value = _any_value(attribute, random)
        pairs.append((name, value.replace(" ", merchant.unit_gap) if attribute.unit else value))
    pairs += [(name_for(talk, index, merchant), _any_value(talk, random)) for index, talk in enumerate(SALES_TALK)]
    return tuple(pairs)


def _vocabulary(category: Category, merchant: Merchant) -> dict[str, Attribute]:
    return {
        name_for(attribute, position, merchant): attribute
        for position, attribute in enumerate(IDENTITY + category.attributes)
        if (merchant.states_gtin or attribute is not GTIN) and (category.coded or attribute not in (GTIN, PART_NUMBER))
    }


def _any_value(attribute: Attribute, random: Random) -> str:
    return f"{random.choice(attribute.values)} {attribute.unit}".strip()


def _feed_row(offer: Offer, shop_url: str | None) -> dict[str, object]:
    row: dict[str, object] = {
        field: value
        for field in ("merchant", "id", "title", "price", "currency", "category")
        if (value := getattr(offer, field))
    }
    return row | ({"url": shop_url + page_path(offer)} if shop_url else {"attributes": dict(offer.attributes)})
