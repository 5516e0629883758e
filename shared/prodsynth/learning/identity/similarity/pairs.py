"""Labelled pairs, found as candidates are found at run time."""

import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, CODE_PREFIX, GTIN_PREFIX, VALUES_PREFIX, KeyModel
from prodsynth.synthesis.identity.similarity.catalog_index import CatalogIndex, NearestProducts
from prodsynth.synthesis.identity.similarity.comparison import Side, cosine
from prodsynth.synthesis.identity.similarity.links import MAX_BLOCKS_OF_KEY
from prodsynth.synthesis.identity.similarity.matching import NEAREST
from prodsynth.synthesis.identity.similarity.profiles import Read, blocking_keys
from prodsynth.synthesis.identity.similarity.scorer import MIN_COSINE
from prodsynth.synthesis.identity.similarity.vocabulary import Vocabulary

MAX_PAIRS_OF_ONE = 10_000  # product
MAX_PAIRS_OF_TWO = 20_000
MAX_OFFERS_AGAINST_CATALOG = 1_500
MAX_PRODUCTS_AGAINST_CATALOG = 1_000
NEIGHBOURS = 3
USUAL_SHARE_IN_CATALOG = 0.4


class LabelledPair(NamedTuple):
    one: Side
    other: Side
    same: bool
    weight: float
    product: str  # the first one's label


def offer_pairs(
    reads: Sequence[Read],
    sides: Sequence[Side],
    labels: Sequence[str],
    vocabulary: Vocabulary,
    keys: KeyModel,
) -> list[LabelledPair]:
    sharing: dict[str, list[int]] = defaultdict(list)
    for place, side in enumerate(sides):
        for key in blocking_keys(side.profile, vocabulary):
            sharing[key].append(place)
    candidates = {
        (one, other)
        for places in sharing.values()
        if len({labels[place] for place in places}) <= MAX_BLOCKS_OF_KEY
        for at, one in enumerate(places)
        for other in places[at + 1 :]
    }
    with_gtin = {label for read, label in zip(reads, labels, strict=True) if _gtin_rules(read, keys)}
    blocks = [_code_block(read) for read in reads]
    same: list[tuple[int, int]] = []
    different: list[tuple[int, int]] = []
    for one, other in sorted(candidates):
        if blocks[one] and blocks[one] == blocks[other]:  # a key has decided these
            continue
        if labels[one] == labels[other]:
            same.append((one, other))
        elif labels[one][0] == labels[other][0] == CATALOG_PREFIX[0] or {labels[one], labels[other]} <= with_gtin:
            different.append((one, other))
    return [
        *_drawn(same, sides, labels, MAX_PAIRS_OF_ONE),
        *_drawn(different, sides, labels, MAX_PAIRS_OF_TWO),
    ]


def _drawn(
    pairs: Sequence[tuple[int, int]], sides: Sequence[Side], labels: Sequence[str], limit: int
) -> Iterator[LabelledPair]:
    close = [(one, other) for one, other in pairs if cosine(sides[one], sides[other]) >= MIN_COSINE]
    step = len(close) // limit + 1
    return (
        LabelledPair(sides[one], sides[other], labels[one] == labels[other], step, labels[one])
        for one, other in close[::step]
    )


def _gtin_rules(read: Read, keys: KeyModel) -> bool:
    has_gtin = any(key.startswith(GTIN_PREFIX) for key in read.identity.keys)
    return has_gtin and keys.attributes[read.listed.category or ""].one_gtin


def _code_block(read: Read) -> str | None:
    """The offer's block, had it no match and no GTIN."""
    return next((key for key in read.identity.keys if key.startswith((CODE_PREFIX, VALUES_PREFIX))), None)


class CatalogPairs:
    def __init__(self, index: CatalogIndex, vocabulary: Vocabulary, keys: KeyModel) -> None:
        self._index, self._keys = index, keys
        self._nearest = NearestProducts(index)
        self._side = cache(lambda place: Side(index.profiles[place], vocabulary))
        self._with_gtin = {one for key, ids in keys.products.items() if key.startswith(GTIN_PREFIX) for one in ids}

    def neighbours(self) -> list[tuple[Side, Side]]:
        """Catalog products with like titles. They are known to differ."""
        places = sorted(range(len(self._index.ids)), key=lambda place: zlib.crc32(self._index.ids[place].encode()))
        return [
            (self._side(place), self._side(other))
            for place in places[:MAX_PRODUCTS_AGAINST_CATALOG]
            for other in self._nearest(self._index.profiles[place], NEIGHBOURS + 1)
            if other != place
        ]

    def of_offers(
        self, reads: Sequence[Read], sides: Sequence[Side], labels: Sequence[str], unmatched: float
    ) -> Iterator[LabelledPair]:
        """Offers of catalog products are weighed down to their share among those that have no match yet."""
        shows_new = not all(label.startswith(CATALOG_PREFIX) for label in labels)
        step = len(reads) // MAX_OFFERS_AGAINST_CATALOG + 1
        for read, side, label in list(zip(reads, sides, labels, strict=True))[::step]:
            by_code = self._keys.products.get(_code_block(read) or "", ())
            for place in self._nearest(side.profile, NEAREST):
                product_id = self._index.ids[place]
                known = label.startswith(CATALOG_PREFIX) or (
                    product_id in self._with_gtin and _gtin_rules(read, self._keys)
                )
                if known and by_code != (product_id,) and cosine(side, self._side(place)) >= MIN_COSINE:
                    same = label == CATALOG_PREFIX + product_id
                    if shows_new:
                        weight = unmatched if label.startswith(CATALOG_PREFIX) else 1
                    else:  # every labelled offer has its product in the catalog, as few others do
                        weight = USUAL_SHARE_IN_CATALOG if same else 1
                    yield LabelledPair(side, self._side(place), same, step * weight, label)
