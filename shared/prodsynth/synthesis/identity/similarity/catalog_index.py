"""The catalog products whose titles are nearest to an offer's, by TF-IDF of character trigrams."""

import zlib
from functools import lru_cache

import numpy as np

from prodsynth.records import Profile, Record

BUCKETS = 1 << 20
MAX_POSTINGS = 20_000  # read for one offer, the rarest trigrams' first


class CatalogIndex(Record, frozen=True):
    """For each hashed trigram, the products that have it."""

    ids: tuple[str, ...] = ()
    profiles: tuple[Profile, ...] = ()
    trigrams: bytes = b""  # int32, ascending
    starts: bytes = b""  # int32, into products
    products: bytes = b""  # int32
    lengths: bytes = b""  # float32, of each product's vector


def trigrams_of(profile: Profile) -> list[int]:
    return sorted({one for token in (*profile.title.split(), *profile.codes) for one in _trigrams(token)})


@lru_cache(maxsize=1 << 15)
def _trigrams(token: str) -> list[int]:
    padded = f" {token} "
    return [zlib.crc32(padded[at : at + 3].encode()) % BUCKETS for at in range(len(token))]


def trigram_weights(holders: np.ndarray, products: int) -> np.ndarray:
    """The squared inverse document frequency."""
    return np.asarray(np.log((products + 2) / (holders + 0.5)) ** 2)


class NearestProducts:
    def __init__(self, index: CatalogIndex) -> None:
        self._trigrams, self._starts, self._products = (
            np.frombuffer(one, "<i4").astype(np.intp) for one in (index.trigrams, index.starts, index.products)
        )
        self._lengths = np.frombuffer(index.lengths, "<f4").astype(float).clip(min=1e-9)  # a title may be empty
        self._holders = np.diff(self._starts)
        self._weights = trigram_weights(self._holders, len(index.ids))

    def __call__(self, profile: Profile, count: int) -> list[int]:
        """Their places in the index, the nearest first."""
        wanted = np.array(trigrams_of(profile), np.intp)
        rows = self._trigrams.searchsorted(wanted).clip(max=len(self._trigrams) - 1)
        rows = rows[self._trigrams[rows] == wanted] if len(self._trigrams) else rows[:0]
        rows = rows[np.argsort(self._holders[rows], kind="stable")]
        rows = rows[self._holders[rows].cumsum() <= MAX_POSTINGS]
        if not len(rows):
            return []
        spans = zip(self._starts[rows].tolist(), self._starts[rows + 1].tolist(), strict=True)
        holders = np.concatenate([self._products[start:end] for start, end in spans])
        sums = np.bincount(holders, np.repeat(self._weights[rows], self._holders[rows]), len(self._lengths))
        closeness = sums / self._lengths
        near = np.flatnonzero(
            closeness >= closeness.max() / 2
        )  # spares sorting the many that share a trigram by chance
        return list(near[np.argsort(-closeness[near].round(4), kind="stable")[:count]].tolist())
