"""Time and peak memory of `prodsynth run` on a case folder, and its quality if generate.py wrote the case."""

import argparse
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import PRODSYNTH, Usage, skip_without, usage_of
from quality import quality_of

from prodsynth.records import Override
from prodsynth.review.desk import Desk, Filter
from prodsynth.review.sources import Folder


def time_review(out: Path) -> None:
    start = time.perf_counter()
    desk = Desk(Folder(out))
    screen = desk.screen(Filter())
    opened = time.perf_counter()
    desk.decide([Override("approve", product_id=one["id"]) for one in screen["page"][:1]])
    desk.screen(Filter())
    products, verdict = screen["counts"]["open"] + screen["counts"]["ready"], time.perf_counter() - opened
    print(f"  review of {products:,} products: opens in {opened - start:.1f} s; a verdict takes {verdict:.2f} s")


def run_case(case: Path, runner: str = "direct") -> Usage:
    inputs = ("--catalog", case / "catalog.jsonl", "--matches", case / "matches.csv", case / "offers.jsonl.gz")
    with TemporaryDirectory() as out:
        usage = usage_of([*PRODSYNTH, "run", "--on", runner, "--out", out, *inputs])
        print(f"run --on {runner}, {case.name}: {usage}", flush=True)
        if (case / "truth.jsonl.gz").exists():
            for name, tally in quality_of(case, Path(out)).items():
                print(f"  {name}: {tally}")
            time_review(Path(out))
    return usage


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--on", choices=("direct", "moto"), default="direct")
    arguments = parser.parse_args()
    skip_without(arguments.case)
    run_case(arguments.case, arguments.on)
