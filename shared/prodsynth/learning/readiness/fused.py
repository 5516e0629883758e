"""A catalog product, with what its offers would have made of it."""

from collections.abc import Sequence
from typing import NamedTuple

from prodsynth.records import CatalogProduct, ReconciledOffer


class Fused(NamedTuple):
    product: CatalogProduct
    offers: Sequence[ReconciledOffer]
    values: dict[str, str]
