"""Learn each shop's boilerplate: words that open or end many of its titles and are not the catalog's."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.values.boilerplate import Boilerplate, title_words
from prodsynth.text.quantities import repair
from prodsynth.text.terms import terms

_MIN_TITLES = 5
_MIN_SHARE = 0.2
_MAX_WORDS = 40
_MIN_CATALOG_SHARE = 0.01  # of titles, for a word to be about products
_SEPARATORS = frozenset("|:-–—")

Words = tuple[str, ...]


def learn_boilerplate(catalog: Sequence[CatalogProduct], offers: Iterable[Offer]) -> dict[str, Boilerplate]:
    in_titles = Counter(term for product in catalog for term in set(terms(product.title)))
    about_products = {term for term, count in in_titles.items() if count >= _MIN_CATALOG_SHARE * len(catalog)}
    values = {value for product in catalog for value in product.attributes.values() if len(value) < 30}
    about_products |= {terms(value)[0] for value in values if len(terms(value)) == 1}
    about_products |= {term for category in {product.category for product in catalog} for term in terms(category)}
    titles: dict[str, set[Words]] = defaultdict(set)
    for offer in offers:
        titles[offer.merchant].add(title_words(repair(offer.title)))
    found = {}
    for merchant in sorted(titles):
        openings = _standing_starts(titles[merchant], about_products)
        endings = _standing_starts([title[::-1] for title in titles[merchant]], about_products)
        if openings or endings:
            found[merchant] = Boilerplate(openings, tuple(run[::-1] for run in endings))
    return found


def _standing_starts(titles: Collection[Words], about_products: set[str]) -> tuple[Words, ...]:
    enough = max(_MIN_TITLES, _MIN_SHARE * len(titles))
    found: list[Words] = []
    for length in range(1, _MAX_WORDS):
        counts = Counter(title[:length] for title in titles if len(title) > length)
        common = sorted(run for run, count in counts.items() if count >= enough)
        titles = [title for title in titles if title[:length] in common]
        found += [run for run in common if _is_shop_talk(run, about_products)]
    return tuple(reversed(found))


def _is_shop_talk(run: Words, about_products: set[str]) -> bool:
    """A run stops at a separator or at a word of the shop's own, and most of its words are the shop's."""
    own = [not any(term in about_products or term[0].isdigit() for term in terms(word)) for word in run]
    return (own[-1] or run[-1] in _SEPARATORS) and own[0] and 2 * sum(own) > len(own)
