"""Learn which words and attributes tell products apart."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from prodsynth.learning.schema import products_by_category
from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.identity.similarity.comparison import Side, agree, own_tokens
from prodsynth.synthesis.identity.similarity.profiles import detail_tokens
from prodsynth.synthesis.identity.similarity.vocabulary import FULL, USUAL_STEADINESS, Telling, Vocabulary
from prodsynth.text.terms import pairs_of
from prodsynth.text.tokens import tokens_of
from prodsynth.work.spread import Spread, batches

MAX_TOKENS = 200_000
TEXTS_PER_BATCH = 2_000
MAX_ATTRIBUTES = 16  # for each category
GENERIC_SHARE = 0.3  # of a category's titles
MIN_PRODUCTS_OF_WORD = 3
PRIOR_PRODUCTS = 4  # what an expectation counts for, beside the products seen
USUAL_AGREEMENT = 0.95  # of two offers of one product, on an attribute
SELLERS_STEADINESS = 20  # of a word that many offers use and the catalog never does
MAX_TELLING_WORDS = 2
MIN_SELLERS_SHARE = 0.05
MIN_PRODUCTS_TO_MISS_A_WORD = 10

Pairs = Sequence[tuple[Side, Side]]


def count_tokens(
    catalog: Sequence[CatalogProduct], offers: Sequence[Offer], synonyms: dict[str, str], spread: Spread
) -> Vocabulary:
    def count(texts: Sequence[CatalogProduct | Offer]) -> Counter[str]:
        found: Counter[str] = Counter()
        for one in texts:
            values = (value for _, value in pairs_of(one)) if isinstance(one, Offer) else one.attributes.values()
            found.update(detail_tokens(values).union(tokens_of(one.title)))
        return found

    counts: Counter[str] = Counter()
    texts: list[CatalogProduct | Offer] = [*catalog, *offers]
    for found in spread(count, batches(texts, TEXTS_PER_BATCH)):
        counts.update(found)
    for word, synonym in synonyms.items():
        counts[synonym] += counts[word]
    kept = heapq.nsmallest(MAX_TOKENS, (one for one in counts if counts[one] > 1), key=lambda one: (-counts[one], one))
    generic = {}
    for category, products in products_by_category(catalog).items():
        uses = Counter(token for product in products for token in set(tokens_of(product.title)))
        common = {token for token, times in uses.items() if times >= GENERIC_SHARE * len(products) and token.isalpha()}
        generic[category] = tuple(sorted(common.union(tokens_of(category))))
    return Vocabulary(
        len(catalog) + len(offers), {token: counts[token] for token in kept}, generic=generic, synonyms=synonyms
    )


def learn_steadiness(
    products: Iterable[Sequence[Side]], different: Pairs, catalog: Sequence[CatalogProduct], offers: Sequence[Offer]
) -> dict[str, int]:
    """`products` are the offers of each labelled product. A product counts once, however many it has."""
    seen: Counter[str] = Counter()
    kept: dict[str, float] = defaultdict(float)
    for sides in products:
        tried: Counter[str] = Counter()
        lost: Counter[str] = Counter()
        for one, other in zip(sides, [*sides[1:], sides[0]], strict=True) if len(sides) > 1 else ():
            tried.update(one.weights.keys())
            lost.update(own_tokens(one, other))
        for token, times in tried.items():
            seen[token] += 1
            kept[token] += 1 - lost[token] / times
    expected = dict.fromkeys(_sellers_words(catalog, offers), SELLERS_STEADINESS)
    expected |= dict.fromkeys(_telling_words(different), FULL)
    return expected | {
        token: round(
            (FULL * kept[token] + PRIOR_PRODUCTS * expected.get(token, USUAL_STEADINESS)) / (count + PRIOR_PRODUCTS)
        )
        for token, count in sorted(seen.items())
        if count >= MIN_PRODUCTS_OF_WORD
    }


def _telling_words(different: Pairs) -> list[str]:
    """Those by which alone two catalog products' titles differ."""
    differences = (own_tokens(one, other) + own_tokens(other, one) for one, other in different)
    return sorted({token for tokens in differences if len(tokens) <= MAX_TELLING_WORDS for token in tokens})


def _sellers_words(catalog: Sequence[CatalogProduct], offers: Sequence[Offer]) -> list[str]:
    if len(catalog) < MIN_PRODUCTS_TO_MISS_A_WORD:
        return []
    known = {token for product in catalog for token in tokens_of(product.title)}
    titles = {tokens_of(offer.title) for offer in offers}
    uses = Counter(token for title in titles for token in set(title) - known if token.isalpha())
    return sorted(token for token, times in uses.items() if times >= max(MIN_SELLERS_SHARE * len(titles), 10))


def learn_tellings(same: Pairs, different: Pairs, stated: Mapping[str, Counter[str]]) -> dict[str, dict[str, Telling]]:
    """Fellegi and Sunter's weights, for the attributes that best tell like products apart.

    `stated` counts, by category, the offers that have each attribute.
    """
    within, between = _agreements(same), _agreements(different)
    tellings: dict[str, dict[str, Telling]] = {}
    for category, counts in sorted(stated.items()):
        found = {}
        for name in counts:
            m, u = _share(within[category, name], USUAL_AGREEMENT), _share(between[category, name], 0.5)
            if m > u:
                found[name] = Telling(round(FULL * math.log(m / u)), round(FULL * math.log((1 - u) / (1 - m))))
        worth = {name: counts[name] * (one.agreement + one.disagreement) for name, one in found.items()}
        best = sorted(found, key=lambda name: (-worth[name], name))[:MAX_ATTRIBUTES]
        tellings[category] = {name: found[name] for name in sorted(best)}
    return tellings


def _agreements(pairs: Pairs) -> dict[tuple[str, str], list[bool]]:
    found: dict[tuple[str, str], list[bool]] = defaultdict(list)
    for one, other in pairs:
        for name in one.values.keys() & other.values.keys() if one.profile.category == other.profile.category else ():
            found[one.profile.category, name].append(agree(one, other, name))
    return found


def _share(verdicts: Sequence[bool], expected: float) -> float:
    return min(max((sum(verdicts) + PRIOR_PRODUCTS * expected) / (len(verdicts) + PRIOR_PRODUCTS), 0.01), 0.995)
