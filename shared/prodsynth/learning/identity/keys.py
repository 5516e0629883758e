"""Learn how offers name their products: index the catalog by its keys, derive history, and fit the code reader."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from msgspec.structs import replace

from prodsynth.learning.history import MAX_TRIED, derive_matches, first_of_each_merchant, in_hash_order
from prodsynth.learning.identity.brands import History, brand_of, learn_affixes, learn_brands
from prodsynth.learning.identity.codes import Lesson, common_words, layouts, learn_weights, with_stated_codes
from prodsynth.learning.identity.grain import with_gtin_grain, with_title_codes
from prodsynth.learning.identity.key_attributes import find_key_attributes
from prodsynth.records import CatalogProduct, Match, Offer
from prodsynth.settings import Settings
from prodsynth.synthesis.identity.code_features import PRIOR
from prodsynth.synthesis.identity.identify import MIN_LENGTH_WITHOUT_BRAND, KeyFinder
from prodsynth.synthesis.identity.keys import (
    GTIN_PREFIX,
    KeyAttributes,
    KeyModel,
    code_key,
    codes_in,
    core,
    gtin_keys,
    is_code,
    pack_mark,
    values_key,
)
from prodsynth.synthesis.identity.mentions import MAX_VALUE_CHARACTERS, MentionReader
from prodsynth.synthesis.identity.variants import mark
from prodsynth.text.gtins import is_isbn
from prodsynth.text.packs import piece_count
from prodsynth.text.terms import plain
from prodsynth.work.spread import Spread, batches, in_turn
from prodsynth.work.thinning import thinned

MAX_SURVEYED = 150_000  # offers that are searched for brands, common words and derived matches
MAX_LESSONS = 2_500  # matched offers that the code reader is fitted to, and as many again for a catalog of many kinds
MAX_CODES_OF_PRODUCT = 4
MIN_HITS = 2  # before a merchant's attribute is known to hold an identifier
MIN_HIT_RATE = 0.3
MIN_LETTERS_WITHOUT_DIGIT = 4


def learn_keys(
    catalog: Sequence[CatalogProduct],
    given: History,
    offers: Sequence[Offer],
    settings: Settings,
    spread: Spread = in_turn,
) -> tuple[KeyModel, list[Match]]:
    """Enough to tell which catalog product an identifier names, and the matches that follow beyond the given ones."""
    products, surveyed = _by_id(catalog), _survey(offers)
    attributes = find_key_attributes(catalog, settings, spread)
    sure = [*given, *_by_gtin(catalog, attributes, surveyed)]
    brands, spellings = learn_brands(catalog, attributes, sure, surveyed)
    affixes = learn_affixes(catalog, attributes, spellings)
    model = KeyModel(attributes, brands=brands, spellings=spellings, affixes=affixes)
    model = _with_index(model, list(products.values()), spread)
    model = replace(model, common_words=common_words(model, surveyed, spread))
    has_isbns = any(is_isbn(key.removeprefix(GTIN_PREFIX)) for key in model.products if key.startswith(GTIN_PREFIX))
    model = with_title_codes(
        replace(model, has_isbns=has_isbns, weights=PRIOR), list(products.values()), _shuffled(sure)
    )
    matched = {offer.ref for offer, _ in given}
    return model, derive_matches(model, products, [offer for offer in surveyed if offer.ref not in matched], spread)


def fit_code_reader(
    model: KeyModel,
    catalog: Sequence[CatalogProduct],
    given: History,
    derived: History,
    offers: Sequence[Offer],
    spread: Spread = in_turn,
) -> KeyModel:
    """Complete the model of `learn_keys`, so that it also finds the codes of products that the catalog lacks."""
    limit = MAX_LESSONS * (1 + (len(model.attributes) > 10))
    history = [*_shuffled(given), *_shuffled(derived)][:limit]
    model = with_stated_codes(_with_names(model, [*given, *derived]), _survey(offers), spread)
    model = with_gtin_grain(model, catalog, [*_shuffled(given), *_shuffled(derived)])
    history += _shuffled([(Offer("", product.id, product.title), product) for product in catalog])[: limit // 10]
    # A code in several words is only read once its layout is known, so the offers are read again.
    model = replace(model, layouts=layouts(_lessons(model, history)))
    lessons = _lessons(model, history)
    model = replace(model, weights=learn_weights(lessons, model))
    return replace(model, reliability=_reliability(model, history, lessons))


def identifiers_of(model: KeyModel) -> Callable[[CatalogProduct], tuple[str, list[str]]]:
    """A catalog product's brand and codes: those of its columns, and those that its title would give an offer."""
    read, finder = MentionReader(model), KeyFinder(model)

    def identify(product: CatalogProduct) -> tuple[str, list[str]]:
        own, others = _codes(model, product)
        reading = read(Offer("", product.id, product.title))
        in_title = [code for code, _ in finder.ranked(reading, "")]
        codes = dict.fromkeys((*sorted(own), *in_title, *sorted(others)))
        return _brand(model, product) or reading.brand.name, list(codes)[:MAX_CODES_OF_PRODUCT]

    return identify


def _by_id(catalog: Sequence[CatalogProduct]) -> dict[str, CatalogProduct]:
    return {product.id: product for product in sorted(catalog, key=lambda product: product.id)}


def _survey(offers: Sequence[Offer]) -> list[Offer]:
    return first_of_each_merchant(offers, MAX_TRIED)[:MAX_SURVEYED]


def _by_gtin(
    catalog: Sequence[CatalogProduct], attributes: dict[str, KeyAttributes], offers: Sequence[Offer]
) -> History:
    """The matches that can be seen before any brand is known."""
    model = KeyModel(attributes)
    owners = {key: product for product in catalog for key in _gtins(model, product)}
    return [(offer, owners[key]) for offer in offers for key in gtin_keys(offer.gtin or "")[:1] if key in owners]


def _shuffled(history: History) -> History:
    products = {offer.ref: product for offer, product in history}
    return [(offer, products[offer.ref]) for offer in in_hash_order(offer for offer, _ in history)]


def _brand(model: KeyModel, product: CatalogProduct) -> str:
    return model.spellings.get(plain(brand_of(product, model.attributes)), "")


def _codes(model: KeyModel, product: CatalogProduct) -> tuple[set[str], set[str]]:
    """The product's codes at the catalog's grain, and its others."""
    affixes = model.affixes.get(_brand(model, product))
    values = [product.attributes.get(name, "") for name in model.attributes[product.category].codes]
    columns = [
        {core(code, affixes) for code in codes_in(value) if is_code(code) or _is_name(code, product)}
        for value in values
    ]
    return set().union(*columns[:1]), set().union(*columns[1:])


def _is_name(code: str, product: CatalogProduct) -> bool:
    """A model without a digit counts when the title repeats it, as it does no placeholder."""
    return code.isalpha() and len(code) >= MIN_LETTERS_WITHOUT_DIGIT and code in plain(product.title)


def _gtins(model: KeyModel, product: CatalogProduct) -> set[str]:
    names = model.attributes[product.category].gtins
    return {key for name in names for key in gtin_keys(product.attributes.get(name, ""))}


def _with_index(model: KeyModel, products: Sequence[CatalogProduct], spread: Spread) -> KeyModel:
    def keys_of(batch: Sequence[CatalogProduct]) -> list[set[str]]:
        return [set(_keys(model, product)) for product in batch]

    owners: dict[str, list[str]] = defaultdict(list)
    for product, keys in zip(products, chain.from_iterable(spread(keys_of, batches(products, 5_000))), strict=True):
        for key in keys:
            owners[key].append(product.id)
    return replace(model, products={key: tuple(ids) for key, ids in sorted(owners.items())})


def _keys(model: KeyModel, product: CatalogProduct) -> Iterator[str]:
    brand, variants = _brand(model, product), model.attributes[product.category].variants
    variant = mark([product.attributes.get(name, "") for name in variants])
    if together := values_key(model.attributes[product.category].together, product.attributes):
        yield together
    for pack in {"", pack_mark(piece_count(product.title))}:
        yield from (key + pack for key in _gtins(model, product))
        for code in _codes(model, product)[0]:
            for scope in {brand, "" if len(code) >= MIN_LENGTH_WITHOUT_BRAND and is_code(code) else brand}:
                yield code_key(scope, code) + pack
                yield code_key(scope, code) + pack + variant


def _with_names(model: KeyModel, history: History) -> KeyModel:
    """Codes are unique, so bags of words cannot place them: count where the matched product's own turn up."""
    uses: Counter[str] = Counter()
    hits: dict[str, Counter[str]] = {"brand": Counter(), "code": Counter(), "gtin": Counter()}
    facts = {
        product.id: (_brand(model, product), _codes(model, product)[0], _gtins(model, product))
        for product in {product.id: product for _, product in history}.values()
    }
    for offer, product in history:
        brand, codes, gtins = facts[product.id]
        for name, value in offer.attributes:
            uses[name] += 1
            if len(value) <= MAX_VALUE_CHARACTERS:
                text = plain(value)
                if text in codes:
                    hits["code"][name] += 1
                elif model.spellings.get(text) == brand:
                    hits["brand"][name] += 1
                elif len(text) >= 8 and text.isdigit() and not gtins.isdisjoint(gtin_keys(value)):
                    hits["gtin"][name] += 1

    def names(kind: str) -> tuple[str, ...]:
        sure = (name for name, count in hits[kind].items() if count >= max(MIN_HITS, MIN_HIT_RATE * uses[name]))
        return tuple(sorted({plain(name) for name in sure}))

    return replace(model, brand_names=names("brand"), code_names=names("code"), gtin_names=names("gtin"))


def _lessons(model: KeyModel, history: History) -> list[Lesson]:
    read = MentionReader(model)
    return [Lesson(offer.merchant, read(offer), *_codes(model, product)) for offer, product in history]


def _reliability(model: KeyModel, history: History, lessons: Sequence[Lesson]) -> dict[str, float]:
    finder = KeyFinder(replace(model, products={}))
    verdicts: dict[str, list[bool]] = {"brand": [], "code": []}
    for (_, product), lesson in thinned(list(zip(history, lessons, strict=True)), 500):
        if lesson.reading.brand.name and (brand := _brand(model, product)):
            verdicts["brand"].append(lesson.reading.brand.name == brand)
        if lesson.codes and (ranked := finder.ranked(lesson.reading, lesson.merchant)):
            verdicts["code"].append(ranked[0][0] in lesson.codes)
    return {kind: round((sum(seen) + 1) / (len(seen) + 2), 3) for kind, seen in verdicts.items() if seen}
