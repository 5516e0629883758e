"""Time and peak memory of `prodsynth run` on a case folder, and its quality if generate.py wrote the case."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import PRODSYNTH, Usage, skip_without, usage_of
from quality import quality_of


def run_case(case: Path, runner: str = "direct") -> Usage:
    inputs = ("--catalog", case / "catalog.jsonl", "--matches", case / "matches.csv", case / "offers.jsonl.gz")
    with TemporaryDirectory() as out:
        usage = usage_of([*PRODSYNTH, "run", "--on", runner, "--out", out, *inputs])
        print(f"run --on {runner}, {case.name}: {usage}", flush=True)
        if (case / "truth.jsonl.gz").exists():
            for name, tally in quality_of(case, Path(out)).items():
                print(f"  {name}: {tally}")
    return usage


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--on", choices=("direct", "moto"), default="direct")
    arguments = parser.parse_args()
    skip_without(arguments.case)
    run_case(arguments.case, arguments.on)
