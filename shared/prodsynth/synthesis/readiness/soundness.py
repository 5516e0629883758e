"""Whether a cluster is one whole product that the catalog lacks: what speaks for and against that."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from prodsynth.records import Cluster, Link, ReconciledOffer
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, CODE_PREFIX, GTIN_PREFIX
from prodsynth.synthesis.values.election import Election

GENERAL_WEIGHTS = {
    "bias": 1.5,
    "like a catalog product": -6.0,
    "like a larger product": -6.0,
    "like a smaller product": 0.0,
    "near an excluded product": -0.5,
    "weakest join": -2.0,
    "other codes": -2.0,
    "disputed values": -2.0,
    "merchants": 0.7,
    "offers": 0.1,
    "GTIN": 1.0,
    "code": 0.5,
    "values": 0.5,
}
FEATURES = tuple(name for name in GENERAL_WEIGHTS if name != "bias")


class Standing(NamedTuple):
    row: list[float]  # by FEATURES
    in_catalog: Link | None  # the likeliest catalog product that it may be
    larger: Link | None  # likewise among the new products that outrank it
    mixed: float  # from 0 to 1


def standing_of(
    cluster: Cluster, offers: Sequence[ReconciledOffer], elections: Mapping[str, Election], coverage: float
) -> Standing:
    """`coverage` is the share of the category's usual values that the product has."""
    apart = [link for link in cluster.links if link.verdict == "unlikely"]
    in_catalog = next((link for link in apart if link.other.startswith(CATALOG_PREFIX)), None)
    larger = next((link for link in apart if link.outranked and not link.other.startswith(CATALOG_PREFIX)), None)
    smaller = next((link for link in apart if not link.outranked), None)
    excluded = next((link for link in cluster.links if link.verdict == "other identifier"), None)
    weakest = 1 - min((link.probability for link in cluster.links if link.verdict == "joined"), default=1)
    codes = Counter(next(filter(_is_code, offer.keys), None) for offer in offers)
    del codes[None]
    other_codes = 1 - max(codes.values()) / codes.total() if codes else 0.0
    disputed = sum(election.against > 0 for election in elections.values()) / (len(elections) + 2)
    row = [
        *(link.probability if link else 0.0 for link in (in_catalog, larger, smaller, excluded)),
        *(weakest, other_codes, disputed),
        math.log(len({offer.merchant for offer in offers})),
        math.log(len(offers)),
        any(key.startswith(GTIN_PREFIX) for offer in offers for key in offer.keys),
        bool(codes),
        coverage,
    ]
    return Standing(row, in_catalog, larger, max(weakest, other_codes, disputed))


def _is_code(key: str) -> bool:
    return key.startswith(CODE_PREFIX)
