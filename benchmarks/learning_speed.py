"""The time of learning against that of Valentine's COMA on the same case. Neither includes reading the files."""

import argparse
import subprocess
from pathlib import Path

from measuring import seconds_of, skip_without

from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.local.cores import rare_collections
from prodsynth.local.direct import gather_offers, learn
from prodsynth.settings import Settings


def main(case: Path, valentine_python: Path) -> None:
    catalog, matches = read_catalog(case / "catalog.jsonl"), read_matches(case / "matches.csv")
    offers, _ = gather_offers([case / "offers.jsonl.gz"], Settings())
    with rare_collections():  # as in `run`
        ours = seconds_of(lambda: learn(catalog, matches, offers, Settings()))
    print(f"learning, {case.name}: {ours:.1f} s", flush=True)
    skip_without(valentine_python)
    theirs = float(subprocess.check_output([valentine_python, Path(__file__).with_name("valentine_coma.py"), case]))
    print(f"Valentine's COMA: {theirs:.1f} s, {theirs / ours:.1f} times as long")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--valentine-python", type=Path, default=Path(".venv-valentine/bin/python"))
    arguments = parser.parse_args()
    skip_without(arguments.case)
    main(arguments.case, arguments.valentine_python)
