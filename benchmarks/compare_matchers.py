"""Compare the attribute matchers on one case: print a Markdown table and draw precision against coverage.

The case folder holds catalog.jsonl, matches.csv, offers.jsonl.gz and truth.json.gz (docs/baselines.md).
"""

import argparse
import gzip
import json
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

from prodsynth.errors import InputError, ProdsynthError
from prodsynth.evaluation.baselines import BASELINES
from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.offers import read_offers
from prodsynth.learning.attributes.correspondences import MATCHERS
from prodsynth.local.direct import learn
from prodsynth.records import Correspondence, Offer
from prodsynth.settings import Settings

FILES = ("catalog.jsonl", "matches.csv", "offers.jsonl.gz", "truth.json.gz")
MIN_COVERAGE = 10  # precision over fewer correspondences is noise

Triple = tuple[str, str, str]  # merchant, its attribute, the catalog's
Point = tuple[int, int]  # correspondences given, and how many of them are right


class Labels:
    def __init__(self, path: Path) -> None:
        try:
            labels = json.loads(gzip.decompress(path.read_bytes()))["correspondences"]
            self._names = {(merchant, _tidy(name)) for merchant, name in labels["judged_names"]}
            self._attributes = set(labels["judged_attributes"])
            self._unsure = {(_tidy(name), attribute) for name, attribute in labels["unsure"]}
            self.right = {triple for row in labels["right"] if (triple := self.judged(*row))}
        except (OSError, EOFError, KeyError, TypeError, ValueError) as error:
            raise InputError(f"{path}: has no correspondence labels that can be read ({error!r})") from error

    def judged(self, merchant: str, name: str, attribute: str) -> Triple | None:
        """The pair as the labels spell it, if they judge it. As in the paper, identical names do not count."""
        name = _tidy(name)
        covered = (merchant, name) in self._names and attribute in self._attributes
        counts = covered and name != attribute and (name, attribute) not in self._unsure
        return (merchant, name, attribute) if counts else None

    def curve(self, found: Iterable[Correspondence]) -> list[Point]:
        """One point for each threshold, from the highest down."""
        scores: dict[Triple, float] = {}
        for pair in found:
            if triple := self.judged(pair.merchant, pair.merchant_attribute, pair.catalog_attribute):
                scores[triple] = max(pair.score, scores.get(triple, 0.0))
        points = [(0, 0)]
        for _, tied in groupby(sorted(scores, key=scores.__getitem__, reverse=True), scores.__getitem__):
            verdicts = [triple in self.right for triple in tied]
            points.append((points[-1][0] + len(verdicts), points[-1][1] + sum(verdicts)))
        return points


def _tidy(name: str) -> str:
    return " ".join(name.lower().split())


@dataclass(frozen=True)
class Result:
    matcher: str
    accepted: Point
    curve: list[Point]
    seconds: float


def compare(case: Path, labels: Labels) -> list[Result]:
    catalog, matches = read_catalog(case / "catalog.jsonl"), read_matches(case / "matches.csv")
    offers = list({row.ref: row for row in read_offers(case / "offers.jsonl.gz") if isinstance(row, Offer)}.values())
    results = []
    for matcher in (*MATCHERS, *BASELINES):
        print(f"Learning with {matcher}", file=sys.stderr)
        start = time.perf_counter()
        _, found, _ = learn(catalog, matches, offers, Settings(matcher=matcher))
        seconds = time.perf_counter() - start
        accepted = labels.curve(pair for pair in found if pair.accepted)[-1]
        results.append(Result(matcher, accepted, labels.curve(found), seconds))
    return results


def table(results: Sequence[Result], wanted: int) -> str:
    def f1(point: Point) -> float:
        return 2 * point[1] / max(point[0] + wanted, 1)

    lines = [
        "| `--matcher` | Precision | Recall | F1 | F1 at the best threshold | Learning, s |",
        "| --- | --- | --- | --- | --- | --- |",
    ]
    for result in results:
        given, right = result.accepted
        best = max(map(f1, [result.accepted, *result.curve]))
        figures = (right / max(given, 1), right / max(wanted, 1), f1(result.accepted), best)
        cells = " | ".join(f"{figure:.2f}" for figure in figures)
        lines.append(f"| `{result.matcher}` | {cells} | {result.seconds:.0f} |")
    note = (
        f"The {wanted:,} true correspondences are model-labelled, and identical names are left out. "
        "The best threshold is chosen with those labels."
    )
    return "\n".join([*lines, "", note])


def plot(results: Sequence[Result], wanted: int, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.subplots()
    for number, result in enumerate(results):
        points = [(given, right / given) for given, right in result.curve if given >= MIN_COVERAGE]
        style = "-" if result.matcher in MATCHERS else ("--", "-.", ":")[number % 3]
        axes.plot([x for x, _ in points], [y for _, y in points], style, color=f"C{number}", label=result.matcher)
        given, right = result.accepted
        if given:
            axes.plot(given, right / given, "o", color=f"C{number}")
    axes.set(xlim=(0, 2 * max(wanted, 1)), ylim=(0, 1.02), ylabel="Precision (model-labelled)")
    axes.set_xlabel(f"Coverage: correspondences given ({wanted:,} are true). A dot is a matcher's own threshold.")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100, metadata={"Software": None} if path.suffix == ".png" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", metavar="CASE_DIR", type=Path)
    default_plot = Path(__file__).resolve().parent.parent / "docs/images/matchers.png"
    parser.add_argument("--plot", metavar="FILE", type=Path, default=default_plot, help="default: %(default)s")
    arguments = parser.parse_args()
    if missing := [name for name in FILES if not (arguments.case / name).is_file()]:
        sys.exit(f"{arguments.case}: has no {', '.join(missing)}")
    if not find_spec("matplotlib"):
        sys.exit("the plot needs prodsynth's bench extra: pip install -e '.[bench]'")
    try:
        labels = Labels(arguments.case / "truth.json.gz")
        results = compare(arguments.case, labels)
    except ProdsynthError as error:
        sys.exit(str(error))
    print(table(results, len(labels.right)))
    plot(results, len(labels.right), arguments.plot)


if __name__ == "__main__":
    main()
