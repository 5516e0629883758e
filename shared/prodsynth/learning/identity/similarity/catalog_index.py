"""Index the catalog's titles."""

from collections.abc import Sequence

import numpy as np

from prodsynth.records import CatalogProduct, Profile
from prodsynth.synthesis.identity.similarity.catalog_index import CatalogIndex, trigram_weights, trigrams_of
from prodsynth.synthesis.identity.similarity.profiles import details_of, title_of, values_of
from prodsynth.synthesis.identity.similarity.vocabulary import Vocabulary
from prodsynth.text.packs import piece_count


def product_profile(product: CatalogProduct, brand: str, codes: Sequence[str], vocabulary: Vocabulary) -> Profile:
    """With all its values. Which of them to keep is learned from these profiles."""
    return Profile(
        category=product.category,
        title=title_of(product.title, vocabulary),
        brand=brand,
        codes=tuple(codes),
        pieces=piece_count(product.title),
        values=values_of(product.attributes, product.attributes),
        details=details_of(product.attributes.values(), vocabulary),
    )


def index_of(ids: Sequence[str], profiles: Sequence[Profile]) -> CatalogIndex:
    each = [np.array(trigrams_of(profile), np.intp) for profile in profiles]
    cells, products = np.concatenate(each), np.repeat(np.arange(len(each)), [len(one) for one in each])
    trigrams, rows, holders = np.unique(cells, return_inverse=True, return_counts=True)
    lengths = np.sqrt(np.bincount(products, trigram_weights(holders, len(ids))[rows], len(ids)))
    return CatalogIndex(
        ids=tuple(ids),
        profiles=tuple(profiles),
        trigrams=trigrams.astype("<i4").tobytes(),
        starts=np.append(0, holders.cumsum()).astype("<i4").tobytes(),
        products=products[np.argsort(rows, kind="stable")].astype("<i4").tobytes(),
        lengths=lengths.astype("<f4").tobytes(),
    )
