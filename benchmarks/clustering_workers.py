"""How fast the stack clusters a case's offers with one worker and with several, and that both give the direct result.

Each worker is a process. Its tables and bucket are a folder, and each call takes the assumed latency. Linux only.
"""

import argparse
import multiprocessing
import resource
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import Usage, skip_without
from meter import LATENCY_SECONDS
from stand_ins import kept_in

from prodsynth.aws.offer_path.cluster import cluster_offers
from prodsynth.aws.storage.models import ModelCard, Pointer
from prodsynth.aws.storage.queues import CLUSTER_LANES, NAMES_PER_MESSAGE
from prodsynth.aws.storage.resources import Resources
from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.offers import read_offers
from prodsynth.local.direct import learn, synthesize
from prodsynth.records import Offer, OfferRef
from prodsynth.settings import Settings
from prodsynth.work.spread import batches

NAMES = ("WORK_BUCKET", "RECONCILED_TABLE", "CLUSTERS_TABLE", "LANES_TABLE", "FUSE_QUEUE")
WARMING_SECONDS = 3
RESOURCES = Resources({name: name for name in NAMES})


def invoke(folder: Path, refs: Sequence[OfferRef]) -> Usage:
    with kept_in(folder, LATENCY_SECONDS):
        start = time.perf_counter()
        cluster_offers(RESOURCES, set(refs))
        return Usage(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def main(case: Path) -> None:
    offers = [row for row in read_offers(case / "offers.jsonl.gz") if isinstance(row, Offer)]
    model, _, _ = learn(read_catalog(case / "catalog.jsonl"), read_matches(case / "matches.csv"), offers, Settings())
    _, outcomes, reconciled = synthesize(model, offers)
    expected = {(one.merchant, one.id): one.product_id for one in outcomes if one.product_id}
    messages = batches([offer.ref for offer in reconciled], NAMES_PER_MESSAGE)
    for workers in (1, CLUSTER_LANES):
        with TemporaryDirectory() as temporary:
            with kept_in(folder := Path(temporary)):
                RESOURCES.models.save(ModelCard("1"), model, [])
                RESOURCES.models.point(Pointer("1"), None)
                RESOURCES.reconciled.put({offer.ref: offer for offer in reconciled})
            with ProcessPoolExecutor(workers, multiprocessing.get_context("forkserver")) as pool:
                list(pool.map(time.sleep, [WARMING_SECONDS] * workers))  # a busy queue's Lambdas are warm too
                start = time.perf_counter()
                calls = list(pool.map(invoke, [folder] * len(messages), messages))
                seconds = time.perf_counter() - start
            with kept_in(folder):
                rows = RESOURCES.clusters.get(set(expected.values()))
        if {ref: name for name, row in rows.items() if row.cluster for ref, _ in row.cluster.offers} != expected:
            raise SystemExit(f"{workers} workers did not give the direct runner's clusters")
        largest = Usage(*map(max, zip(*calls, strict=True)))
        print(
            f"clustering {case.name}, {workers} at once: {len(offers) / seconds:.0f} offers a second; at most {largest}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    arguments = parser.parse_args()
    skip_without(arguments.case)
    main(arguments.case)
