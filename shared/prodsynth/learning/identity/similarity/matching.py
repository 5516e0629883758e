"""Learn to match offers that share no identifier. docs/keys.md gives the method."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from msgspec.structs import replace

from prodsynth.learning.identity.keys import identifiers_of
from prodsynth.learning.identity.similarity.catalog_index import index_of, product_profile
from prodsynth.learning.identity.similarity.copies import copies_differ, named_by_title
from prodsynth.learning.identity.similarity.labels import Labelled
from prodsynth.learning.identity.similarity.pairs import CatalogPairs, offer_pairs
from prodsynth.learning.identity.similarity.scorer import fit_scorer
from prodsynth.learning.identity.similarity.synonyms import Title, learn_synonyms
from prodsynth.learning.identity.similarity.vocabulary import count_tokens, learn_steadiness, learn_tellings
from prodsynth.records import CatalogProduct, Offer, Profile
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, KeyModel
from prodsynth.synthesis.identity.similarity.catalog_index import CatalogIndex
from prodsynth.synthesis.identity.similarity.comparison import Side
from prodsynth.synthesis.identity.similarity.matching import MatchModel
from prodsynth.synthesis.identity.similarity.profiles import Read, profile_of
from prodsynth.synthesis.identity.similarity.vocabulary import Telling, Vocabulary
from prodsynth.text.tokens import tokens_of
from prodsynth.work.spread import Spread, batches, in_turn

MAX_PAIRS_FOR_ATTRIBUTES = 4_000
OFFER_WEIGHT = 10  # against a catalog product: an attribute helps only where offers state it
PRODUCTS_PER_BATCH = 2_000


def learn_matching(
    catalog: Sequence[CatalogProduct],
    offers: Sequence[Offer],
    labelled: Labelled,
    reads: Sequence[Read],
    keys: KeyModel,
    spread: Spread = in_turn,
) -> tuple[MatchModel, list[str]]:
    """`reads` are those of the labelled offers. The list says what could not be trained."""
    catalog = sorted(catalog, key=lambda product: product.id)
    reads = [read for read in reads if read.listed.category]
    labels = [labelled.labels[read.sent.ref] for read in reads]
    vocabulary = count_tokens(catalog, offers, learn_synonyms(_titles(catalog, reads, labels)), spread)
    identify = identifiers_of(keys)

    def describe(some: Sequence[CatalogProduct]) -> list[Profile]:
        return [product_profile(product, *identify(product), vocabulary) for product in some]

    index = index_of([one.id for one in catalog], [*chain(*spread(describe, batches(catalog, PRODUCTS_PER_BATCH)))])
    vocabulary = _with_weights(vocabulary, index, reads, labels, keys, catalog, offers)
    index = replace(index, profiles=tuple(_trimmed(profile, vocabulary) for profile in index.profiles))

    sides = [Side(profile_of(read, vocabulary), vocabulary) for read in reads]
    with_catalog = CatalogPairs(index, vocabulary, keys)
    pairs = [
        *offer_pairs(reads, sides, labels, vocabulary, keys),
        *with_catalog.of_offers(reads, sides, labels, labelled.unmatched),
    ]
    scorer, notes = fit_scorer(pairs, with_catalog.neighbours, vocabulary, spread)
    profiles = [side.profile for side in sides]
    return MatchModel(
        scorer, index, copies_differ(profiles, labels), named_by_title(profiles, labels, index.profiles)
    ), notes


def _titles(catalog: Sequence[CatalogProduct], reads: Sequence[Read], labels: Sequence[str]) -> Iterator[Title]:
    in_catalog = {CATALOG_PREFIX + product.id: product.title for product in catalog}
    for read, label in zip(reads, labels, strict=True):
        yield label, read.sent.merchant, frozenset(tokens_of(read.listed.clean_title or ""))
        if label in in_catalog:
            yield label, "", frozenset(tokens_of(in_catalog[label]))


def _with_weights(
    vocabulary: Vocabulary,
    index: CatalogIndex,
    reads: Sequence[Read],
    labels: Sequence[str],
    keys: KeyModel,
    catalog: Sequence[CatalogProduct],
    offers: Sequence[Offer],
) -> Vocabulary:
    """Add the steadiness of words and the weights of attributes."""
    stated: dict[str, Counter[str]] = defaultdict(Counter)
    for read in reads:
        stated[read.listed.category or ""].update({claim.attribute: OFFER_WEIGHT for claim in read.listed.claims})
    for product in catalog:
        stated[product.category].update(product.attributes.keys())
    for category, attributes in keys.attributes.items():
        for name in (*attributes.gtins, *attributes.codes, attributes.brand):  # these have features of their own
            del stated[category][name or ""]
    everything = replace(
        vocabulary, attributes={name: dict.fromkeys(own, Telling(0, 0)) for name, own in stated.items()}
    )
    products: dict[str, list[Side]] = defaultdict(list)
    for read, label in zip(reads, labels, strict=True):
        products[label].append(Side(profile_of(read, everything), everything))
    for product_id, profile in zip(index.ids, index.profiles, strict=True):
        if CATALOG_PREFIX + product_id in products:
            products[CATALOG_PREFIX + product_id].append(Side(profile, everything))
    same = [pair for sides in products.values() for pair in pairwise(sides)][:MAX_PAIRS_FOR_ATTRIBUTES]
    different = CatalogPairs(index, everything, keys).neighbours()
    steadiness = learn_steadiness(products.values(), different, catalog, offers)
    return replace(vocabulary, steadiness=steadiness, attributes=learn_tellings(same, different, stated))


def _trimmed(profile: Profile, vocabulary: Vocabulary) -> Profile:
    wanted = vocabulary.attributes.get(profile.category, {})
    return replace(profile, values={name: value for name, value in profile.values.items() if name in wanted})
