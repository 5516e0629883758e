"""The time of a second `prodsynth run` into one folder, after one offer in a hundred has changed."""

import argparse
import gzip
import json
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import PRODSYNTH, skip_without, usage_of


def main(case: Path, folder: Path) -> None:
    offers = list(map(json.loads, gzip.decompress((case / "offers.jsonl.gz").read_bytes()).splitlines()))
    feed, known = folder / "offers.jsonl", ("--catalog", case / "catalog.jsonl", "--matches", case / "matches.csv")
    usages = []
    for _ in range(2):
        feed.write_text("".join(json.dumps(offer) + "\n" for offer in offers), encoding="utf-8")
        usages.append(usage_of([*PRODSYNTH, "run", *known, "--out", folder / "out", feed]))
        for offer in offers[::100]:
            offer["title"] += " new"
    first, second = usages
    print(f"{case.name}: {first}, and then {second}: {first.seconds / second.seconds:.1f} times as fast")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    arguments = parser.parse_args()
    skip_without(arguments.case)
    with TemporaryDirectory() as temporary:
        main(arguments.case, Path(temporary))
