"""Offers whose product is known, from a match, a GTIN or a verdict: what the pair scorer learns from."""

import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from prodsynth.records import Match, Offer, OfferRef
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, KeyModel
from prodsynth.synthesis.identity.mentions import MentionReader
from prodsynth.text.terms import fold
from prodsynth.work.spread import batches

MAX_LABELLED = 5_000
MAX_OFFERS_OF_PRODUCT = 8
PRODUCTS_IN_A_RUN = 50
MIN_UNMATCHED = 0.1


class Labelled(NamedTuple):
    offers: list[Offer]
    labels: dict[OfferRef, str]  # the key of a catalog product or of a GTIN, or a new product's id
    unmatched: float  # the offers of catalog products that have no given match, for each one among the labelled


def draw_labelled(
    history: Sequence[Match], derived: int, offers: Sequence[Offer], keys: KeyModel, judged: Mapping[OfferRef, str]
) -> Labelled:
    """Whole products, the same in any order of arrival.

    `derived` counts the history that was not given. `judged` are the labels that a person's verdicts give.
    """
    read = MentionReader(keys)
    gtins = {offer.ref: found[0] for offer in offers if (found := read.gtins(offer))}
    labels = {(match.merchant, match.offer_id): CATALOG_PREFIX + match.product_id for match in history}
    labels = {**judged, **labels}
    owners = {gtins[ref]: label for ref, label in sorted(labels.items()) if ref in gtins}
    if any(attributes.one_gtin for attributes in keys.attributes.values()):
        labels = {ref: owners.get(gtin, gtin) for ref, gtin in gtins.items() if gtin not in keys.products} | labels
    by_label: dict[str, list[Offer]] = defaultdict(list)
    for offer in sorted((offer for offer in offers if offer.ref in labels), key=lambda offer: _lot(offer.ref)):
        by_label[labels[offer.ref]].append(offer)
    # Runs of like titles, or a large catalog's sample would hold no two products that are hard to tell apart.
    runs = batches(sorted(by_label, key=lambda label: (fold(by_label[label][0].title), label)), PRODUCTS_IN_A_RUN)
    drawn: list[Offer] = []
    for run in sorted(runs, key=lambda run: _lot(run[0])):
        if len(drawn) < MAX_LABELLED:
            drawn += (offer for label in run for offer in by_label[label][:MAX_OFFERS_OF_PRODUCT])
    return Labelled(drawn, labels, max(derived / max(len(history), 1), MIN_UNMATCHED))


def _lot(name: object) -> tuple[int, str]:
    return zlib.crc32(repr(name).encode()), repr(name)
