"""Learn the ways in which each brand is named, and the words that come with its codes."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.identity.keys import Affixes, KeyAttributes, listed
from prodsynth.synthesis.identity.mentions import BRAND_NAME, is_brand
from prodsynth.text.terms import plain
from prodsynth.text.words import GENERATIONS, words_of

MIN_USES = 2  # of a spelling or a series name
MIN_SHARE = 0.8  # of its uses that go with one brand
MIN_OFFERS_OF_NEW_BRAND = 3
DOUBT = 4  # uses with the brand that one use with another outweighs
MIN_SERIES_LETTERS = 3
MIN_LETTERS_TO_NAME_BRAND = 6  # a shorter series name may be any word

History = Sequence[tuple[Offer, CatalogProduct]]


def brand_of(product: CatalogProduct, attributes: Mapping[str, KeyAttributes]) -> str:
    written = product.attributes.get(attributes[product.category].brand or "", "")
    return written if is_brand(written) else ""


def learn_brands(
    catalog: Sequence[CatalogProduct],
    attributes: Mapping[str, KeyAttributes],
    history: History,
    offers: Sequence[Offer],
) -> tuple[dict[str, str], dict[str, str]]:
    """Each brand as the catalog writes it, and the brand of each spelling."""
    written = Counter(brand for product in catalog if (brand := brand_of(product, attributes)))
    brands = {plain(brand): brand for brand in sorted(written, key=lambda brand: (written[brand], brand))}
    spellings = {brand: brand for brand in brands}
    first_words = Counter(words_of(brand).folded[0] for brand in brands.values())
    for brand, text in brands.items():  # "Acme Displays" is Acme, with or without the catalog's saying so
        first = words_of(text).folded[0]
        if first in brands:
            spellings[brand] = first
    claims = [(offer.title, _stated(offer)) for offer in offers]
    stated = Counter(value for _, values in claims for value in values)
    stated_plainly = {plain(value) for value in stated}
    opening = {words[0] for start in {title[:30] for title, _ in claims} if (words := words_of(start).folded)}
    for brand, text in brands.items():
        first = words_of(text).folded[0]
        if first_words[first] == 1 and len(first) > 2 and (first in stated_plainly or first in opening):
            spellings.setdefault(first, brand)

    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for product in catalog:
        if brand := brand_of(product, attributes):
            others = {plain(value) for name, value in product.attributes.items() if _names_brand(name)}
            names = {word for word in _series(product, attributes) if len(word) >= MIN_LETTERS_TO_NAME_BRAND}
            for spelling in others | names:
                uses[spelling][spellings[plain(brand)]] += 1
    for offer, product in history:
        if brand := brand_of(product, attributes):
            for spelling in {plain(value) for value in _stated(offer)}:
                uses[spelling][spellings[plain(brand)]] += 1
    doubts: Counter[str] = Counter()
    open_spellings = uses.keys() - spellings.keys()
    for title, values in claims if open_spellings else ():  # a word that also goes with other brands names none
        words = words_of(title).folded
        if brand := next((spellings[word] for word in words if word in spellings), ""):
            for spelling in open_spellings.intersection((*words, *map(plain, values))):
                doubts[spelling] += -1 if brand in uses[spelling] else DOUBT
    for spelling, counts in uses.items():
        ((brand, count),) = counts.most_common(1)
        if count >= max(MIN_USES, MIN_SHARE * counts.total()) and doubts[spelling] <= 0 and is_brand(spelling):
            spellings.setdefault(spelling, brand)
    _add_new_brands(spellings, stated, claims)
    return dict(sorted(brands.items())), dict(sorted(spellings.items()))


@lru_cache(maxsize=1 << 16)
def _names_brand(name: str) -> bool:
    return bool(BRAND_NAME.fullmatch(plain(name)))


def _stated(offer: Offer) -> set[str]:
    values = [offer.brand, *(value for name, value in offer.attributes if _names_brand(name))]
    return {value for value in values if value and is_brand(value)}


def _add_new_brands(spellings: dict[str, str], stated: Counter[str], claims: Sequence[tuple[str, set[str]]]) -> None:
    """Brands that only offers state, unless titles use the word mostly for other things."""
    counts: Counter[str] = Counter()
    for value, count in stated.items():
        if spellings.keys().isdisjoint((plain(value), *words_of(value).folded)):
            counts[plain(value)] += count
    new = {name for name, count in counts.items() if count >= MIN_OFFERS_OF_NEW_BRAND and name.isalpha()}
    agreeing: Counter[str] = Counter()
    for title, values in claims:
        if values and (named := new.intersection(re.findall(r"\w+", title.lower()))):
            own = {plain(value) for value in values}
            for name in named:
                agreeing[name] += 1 if any(name in value for value in own) else -1
    spellings.update({name: name for name in new if agreeing[name] >= 0})


def _code_words(product: CatalogProduct, attributes: Mapping[str, KeyAttributes]) -> list[str]:
    names = attributes[product.category].codes[:1]
    return [item for name in names for item in listed(product.attributes.get(name, "")) if plain(item)]


def _series(product: CatalogProduct, attributes: Mapping[str, KeyAttributes]) -> set[str]:
    """The words, and hyphenated words as one, that come before the first digit of the product's code."""
    found = set()
    for item in _code_words(product, attributes):
        *leading, last = re.split(r"\d", item)[0].split(" ")
        found |= {plain(word) for word in (*leading, *last.split("-")[:-1])}
    return {word for word in found if len(word) >= MIN_SERIES_LETTERS}


def learn_affixes(
    catalog: Sequence[CatalogProduct], attributes: Mapping[str, KeyAttributes], spellings: Mapping[str, str]
) -> dict[str, Affixes]:
    by_brand: dict[str, list[CatalogProduct]] = defaultdict(list)
    for product in catalog:
        by_brand[spellings.get(plain(brand_of(product, attributes)), "")].append(product)
    found = {brand: _affixes(products, attributes) for brand, products in sorted(by_brand.items())}
    return {brand: affixes for brand, affixes in found.items() if affixes != Affixes()}


def _affixes(products: Sequence[CatalogProduct], attributes: Mapping[str, KeyAttributes]) -> Affixes:
    """A word is optional unless the catalog has two products that differ by it alone."""
    items = {item for product in products for item in _code_words(product, attributes)}
    series = {word for product in products for word in _series(product, attributes)}
    endings = {plain(item.rpartition(" ")[2]) for item in items if re.search(r"\d.* [^\W\d]{2,}$", item)}
    endings -= {word for word in endings if words_of(word).folded[0] in GENERATIONS}
    codes = {plain(item) for item in items}
    editions = {word for word in endings if any(code + word in codes for code in codes)}
    for word in sorted(series):
        bare = {code.removeprefix(word) for code in codes if code.startswith(word)}
        rivals = {code.removeprefix(other) for other in series - {word} for code in codes if code.startswith(other)}
        if not bare.isdisjoint(rivals | codes):
            series.remove(word)
    return Affixes(_longest_first(series), _longest_first(endings - editions), _longest_first(editions))


def _longest_first(words: set[str]) -> tuple[str, ...]:
    return tuple(sorted(words, key=lambda word: (-len(word), word)))
