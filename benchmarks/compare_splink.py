"""prodsynth against Splink on a case: which offers are one product, which are in the catalog, and how fast.

The whole process is `prodsynth run`, which also matches attributes, fuses products and writes a report, against a
script that only clusters. Matching alone leaves out, for both, the imports, and reading and cleaning the records.
Splink gets the threshold with the best cluster F1 against the truth, and the search for it is not timed.
"""

import argparse
import gzip
import json
import math
import subprocess
import time
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from unittest.mock import patch

from measuring import PRODSYNTH, Usage, skip_without, usage_of
from quality import Ref, Tally

from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.learning import train
from prodsynth.learning.identity.similarity.matching import learn_matching
from prodsynth.local.cores import on_all_cores, rare_collections
from prodsynth.local.direct import gather_offers, learn
from prodsynth.local.direct.synthesizing import OFFERS_PER_PIECE
from prodsynth.records import Member
from prodsynth.settings import Settings
from prodsynth.synthesis.components import cluster_all
from prodsynth.synthesis.identity.similarity.profiles import Read
from prodsynth.synthesis.identity.similarity.scorer import PairScorer
from prodsynth.synthesis.reconcile import Reconciler
from prodsynth.work.spread import batches

Placed = dict[Ref, str]  # each offer's product, in the catalog or new

THRESHOLDS = (0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99)
MAX_SEARCH_SECONDS = 120


class Result(NamedTuple):
    placed: Placed
    whole: Usage
    matching_seconds: float


class Truth:
    def __init__(self, case: Path) -> None:
        with gzip.open(case / "truth.json.gz") as file:
            truth = json.load(file)
        self._links: Placed = {(merchant, offer): product for merchant, offer, product in truth["links"]}
        self._hidden = [ref for ref, product in self._links.items() if product in truth["hidden"]]
        self._catalog = {product.id for product in read_catalog(case / "catalog.jsonl")}

    def clusters(self, placed: Placed) -> Tally:
        """Pairs among the linked offers of hidden products. An offer with no product is in no pair."""
        found = [ref for ref in self._hidden if ref in placed]
        return Tally(
            right=pairs_among((placed[ref], self._links[ref]) for ref in found),
            found=pairs_among(placed[ref] for ref in found),
            true=pairs_among(self._links[ref] for ref in self._hidden),
        )

    def attached(self, placed: Placed) -> Tally:
        """Linked offers that were given a catalog product. Those of matches.csv are not among the links."""
        verdicts = [placed[ref] == product for ref, product in self._links.items() if placed.get(ref) in self._catalog]
        return Tally(right=sum(verdicts), found=len(verdicts), true=len(self._links) - len(self._hidden))


def pairs_among(groups: Iterable[Hashable]) -> int:
    return sum(math.comb(size, 2) for size in Counter(groups).values())


def f1(tally: Tally) -> float:
    return 2 * tally.right / max(tally.found + tally.true, 1)


def run_prodsynth(case: Path, out: Path) -> Result:
    inputs = ("--catalog", case / "catalog.jsonl", "--matches", case / "matches.csv", case / "offers.jsonl.gz")
    whole = usage_of([*PRODSYNTH, "run", "--out", out, *inputs])
    with (out / "offers.jsonl").open("rb") as lines:
        placed = {
            (row["merchant"], row["id"]): row["product_id"] for row in map(json.loads, lines) if row["product_id"]
        }
    with rare_collections():  # as in `run`
        return Result(placed, whole, seconds_of_matching(case))


def seconds_of_matching(case: Path) -> float:
    """Learning the matching, matching each offer with the catalog, and clustering, on all cores as in `run`."""
    import_module("sklearn.ensemble")  # or learning would, while it is timed
    learning_seconds = []

    def timed_learning(*arguments: Any, **options: Any) -> object:
        start = time.perf_counter()
        learned = learn_matching(*arguments, **options)
        learning_seconds.append(time.perf_counter() - start)
        return learned

    catalog, matches = read_catalog(case / "catalog.jsonl"), read_matches(case / "matches.csv")
    offers, _ = gather_offers([case / "offers.jsonl.gz"], Settings())
    with patch.object(train, "learn_matching", timed_learning):
        model, _, _ = learn(catalog, matches, offers, Settings())
    assert model.matching and learning_seconds
    reconciler = Reconciler(model)
    reads = [reconciler.read(offer) for offer in offers]

    def match(some: Sequence[Read]) -> list[Member]:
        return [member for read in some if (member := reconciler.match(read).member)]

    start = time.perf_counter()
    members = [member for piece in on_all_cores(match, batches(reads, OFFERS_PER_PIECE)) for member in piece]
    cluster_all(members, PairScorer(model.matching.scorer), on_all_cores)
    return sum(learning_seconds) + time.perf_counter() - start


def run_splink(case: Path, out: Path, python: Path, truth: Truth) -> tuple[float, Result]:
    """The best threshold, and a second run at that one alone."""
    command = (python, Path(__file__).with_name("splink_clusters.py"), case, out)

    def written() -> tuple[list[Placed], float]:
        run = json.loads(out.read_bytes())
        return [{(shop, offer): product for shop, offer, product in rows} for rows in run["placed"]], run["seconds"]

    subprocess.run([*command, *map(str, THRESHOLDS)], check=True, timeout=MAX_SEARCH_SECONDS)
    tried = dict(zip(THRESHOLDS, written()[0], strict=True))
    for label, judge in ("clusters", truth.clusters), ("attached", truth.attached):
        scores = (f"{threshold}: {f1(judge(placed)):.3f}" for threshold, placed in tried.items())
        print(f"  Splink's F1 by threshold, {label}: {', '.join(scores)}")
    best = max(tried, key=lambda threshold: f1(truth.clusters(tried[threshold])))
    whole = usage_of([*command, str(best)])
    (placed,), seconds = written()
    return best, Result(placed, whole, seconds)


def show(name: str, result: Result, truth: Truth) -> None:
    print(f"  {name}")
    for label, tally in ("clusters", truth.clusters(result.placed)), ("attached", truth.attached(result.placed)):
        print(f"    {label}: {tally}, F1 {f1(tally):.3f}")
    print(f"    whole process: {result.whole}; matching alone: {result.matching_seconds:.1f} s", flush=True)


def main(case: Path, splink_python: Path) -> None:
    truth = Truth(case)
    print(f"identity, {case.name}", flush=True)
    with TemporaryDirectory() as out:
        show("prodsynth", run_prodsynth(case, Path(out)), truth)
        skip_without(splink_python)
        threshold, result = run_splink(case, Path(out) / "splink.json", splink_python, truth)
        show(f"Splink, at {threshold}, its best threshold against the truth", result, truth)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--splink-python", type=Path, default=Path(".venv-splink/bin/python"))
    arguments = parser.parse_args()
    skip_without(arguments.case)
    main(arguments.case, arguments.splink_python)
