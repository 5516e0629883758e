"""Learn from the catalog and its history how far GTINs, codes and pack sizes can be trusted in each category."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from prodsynth.learning.identity.brands import History
from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.identity.identify import KeyFinder
from prodsynth.synthesis.identity.keys import GTIN_PREFIX, KeyAttributes, KeyModel, code_key
from prodsynth.synthesis.identity.mentions import MentionReader
from prodsynth.text.packs import pack_size

MIN_PRODUCTS = 10  # to judge by
MIN_ONE_GTIN = 0.9  # share of the products
MAX_SHARED_CODES = 0.1
MIN_SHARE_WITH_CODE = 0.1
MIN_SHARE_OF_PACKS = 0.01
MAX_OFFERS = 5_000


def with_gtin_grain(model: KeyModel, catalog: Sequence[CatalogProduct], history: History) -> KeyModel:
    """Whether a product has one GTIN, and whether packs are products."""
    read = MentionReader(model)
    statements: dict[str, list[set[str]]] = defaultdict(list)  # by product: the GTINs of the catalog and of each offer
    in_catalog: dict[str, set[str]] = defaultdict(set)
    for key, products in model.products.items():
        for product_id in products if key.startswith(GTIN_PREFIX) else ():
            in_catalog[product_id].add(key)
    for offer, product in history[:MAX_OFFERS]:
        if gtins := read.gtins(offer):
            statements[product.id].append(set(gtins))
    verdicts: dict[str, list[bool]] = defaultdict(list)
    packs: dict[str, list[bool]] = defaultdict(list)
    for product in catalog:
        stated = [*filter(None, [in_catalog.get(product.id)]), *statements.get(product.id, ())]
        if len(stated) > 1:
            verdicts[product.category].append(all(stated[0] & other for other in stated))
        packs[product.category].append(pack_size(product.title) > 1)

    def judged(category: str, attributes: KeyAttributes) -> KeyAttributes:
        seen = verdicts[category]
        one = sum(seen) >= MIN_ONE_GTIN * len(seen) if len(seen) >= MIN_PRODUCTS else not attributes.codes
        sells_packs = not attributes.codes or sum(packs[category]) >= MIN_SHARE_OF_PACKS * len(packs[category])
        return replace(attributes, one_gtin=one or attributes.split_by_gtin, sells_packs=sells_packs)

    return replace(model, attributes={name: judged(name, one) for name, one in model.attributes.items()})


def with_title_codes(model: KeyModel, catalog: Sequence[CatalogProduct], history: History) -> KeyModel:
    """In a category with no column of codes, a product goes by the code in its title, if such codes prove unique."""
    uncoded = {category for category, attributes in model.attributes.items() if not attributes.codes}
    if not uncoded:
        return model
    read, finder = MentionReader(model), KeyFinder(replace(model, products={}))

    def keys_of(offer: Offer) -> list[str]:
        reading = read(offer)
        return [code_key(reading.brand.name, code) for code, _ in finder.ranked(reading, offer.merchant)[:1]]

    own = {one.id: keys_of(Offer("", one.id, one.title)) for one in catalog if one.category in uncoded}
    users: dict[str, dict[str, set[str]]] = {category: defaultdict(set) for category in uncoded}
    sizes = Counter(product.category for product in catalog)
    for product, keys in (
        *((product, own[product.id]) for product in catalog if product.id in own),
        *((product, keys_of(offer)) for offer, product in history[:MAX_OFFERS] if product.id in own),
    ):
        for key in keys:
            users[product.category][key].add(product.id)
    loose = {category for category in uncoded if _are_loose(users[category].values(), sizes[category])}
    owners = dict(model.products)
    for product in catalog:
        for key in own[product.id] if product.category in uncoded - loose else ():
            owners[key] = (*owners.get(key, ()), product.id)
    attributes = {name: replace(one, loose_codes=name in loose) for name, one in model.attributes.items()}
    return replace(model, products=owners, attributes=attributes)


def _are_loose(users: Iterable[set[str]], products: int) -> bool:
    """`users` are the products of each code. Where hardly a product has a code, what looks like one seldom is."""
    groups = list(users)
    coded = set().union(*groups)
    sharing = set().union(*(group for group in groups if len(group) > 1))
    return len(sharing) > MAX_SHARED_CODES * len(coded) or len(coded) < MIN_SHARE_WITH_CODE * products
