"""Hide half of the catalog's matched products, cluster their offers again, and see which clusters come out right."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from msgspec.structs import replace

from prodsynth.learning.history import OFFERS_PER_BATCH
from prodsynth.learning.identity.similarity.labels import Labelled
from prodsynth.records import Cluster, OfferRef, ReconciledOffer
from prodsynth.synthesis.components import cluster_all
from prodsynth.synthesis.corrections import Corrections
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, FACTS, GTIN_PREFIX
from prodsynth.synthesis.identity.similarity.profiles import Read
from prodsynth.synthesis.identity.similarity.scorer import PairScorer
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.reconcile import Reconciler
from prodsynth.work.spread import Spread, batches

UNMIXED = 2 / 3  # of a cluster's offers


class Rehearsed(NamedTuple):
    cluster: Cluster
    offers: list[ReconciledOffer]
    right: bool  # the catalog lacks it, it is unmixed, and it is its product's largest
    weight: float


def rehearse(model: Model, labelled: Labelled, reads: Sequence[Read], spread: Spread) -> Iterator[Rehearsed]:
    """The new products that the labelled offers make."""
    hidden = {label.removeprefix(CATALOG_PREFIX) for label in labelled.labels.values() if _is_hidden(label)}
    reconciler = Reconciler(replace(model, corrections=Corrections()), hidden)

    def match(some: Sequence[Read]) -> list[ReconciledOffer]:
        return [reconciler.match(_as_if_new(read, hidden)) for read in some]

    offers = {offer.ref: offer for offer in chain(*spread(match, batches(reads, OFFERS_PER_BATCH)))}
    members = filter(None, (offer.member for offer in offers.values()))
    scorer = PairScorer(model.matching.scorer) if model.matching else None
    clusters = [cluster for cluster in cluster_all(members, scorer, spread) if not cluster.in_catalog]
    seen: dict[str, int] = defaultdict(int)
    for cluster in sorted(clusters, key=lambda cluster: (-len(cluster.offers), cluster.product_id)):
        label, count = _main_label(cluster, labelled.labels)
        unmixed = count > UNMIXED * len(cluster.offers)
        seen[label] += unmixed
        is_new = _is_hidden(label)
        # In a real run, most offers of a catalog product are placed by their matches.
        weight = 1.0 if is_new else labelled.unmatched
        yield Rehearsed(
            cluster, [offers[ref] for ref, _ in cluster.offers], is_new and unmixed and seen[label] == 1, weight
        )


def _is_hidden(label: str) -> bool:
    """A label that is no catalog product's stands for a product that the catalog lacks."""
    return not label.startswith(CATALOG_PREFIX) or zlib.crc32(f"hidden {label}".encode()) % 2 == 0


def _as_if_new(read: Read, hidden: set[str]) -> Read:
    identity = read.identity
    keys = tuple(key for key in identity.keys if not (key.startswith(CATALOG_PREFIX) and _is_hidden(key)))
    fitting = tuple(one for one in identity.fitting if one not in hidden)
    traits = identity.traits
    if keys != identity.keys:  # it must not keep the GTINs that its catalog product lent it
        facts = (fact for fact in traits.get(FACTS, "").split() if fact in keys or not fact.startswith(GTIN_PREFIX))
        traits = traits | {FACTS: " ".join(facts)}
    return read._replace(identity=identity._replace(keys=keys, fitting=fitting, traits=traits))


def _main_label(cluster: Cluster, labels: Mapping[OfferRef, str]) -> tuple[str, int]:
    return Counter(labels[ref] for ref, _ in cluster.offers).most_common(1)[0]
