"""The closing summary of a run."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from shlex import quote

from prodsynth.cli.printing.streams import counted, say
from prodsynth.output.doubts import DOUBT_NAMES, count_by_first_doubt
from prodsynth.records import RunResult, Status

MEANINGS: dict[Status, str] = {
    "synthesized": "part of a new product",
    "matched": "attached to a catalog product",
    "held": "not placed",
    "rejected": "not readable as an offer",
    "waiting": "no model yet",
    "withdrawn": "gone from its feed",
}
REASONS_SHOWN = 3


def print_summary(result: RunResult, out: Path | None) -> None:
    doubted = count_by_first_doubt(result.products)
    ready, discarded = doubted.pop(None, 0), doubted.pop("discarded", 0)
    say(
        f"{counted(len(result.products), 'new product')}: {ready:,} ready to publish, {doubted.total():,} to review"
        + (f", {discarded:,} discarded" if discarded else "")
    )
    for kind, count in doubted.most_common():
        say(f"{count:>9,}  {kind and DOUBT_NAMES[kind]}")
    accepted = sum(correspondence.accepted for correspondence in result.correspondences)
    say(f"{counted(len(result.outcomes), 'offer')}, {counted(accepted, 'accepted correspondence')}")
    for status, meaning in MEANINGS.items():
        if reasons := [outcome.reason for outcome in result.outcomes if outcome.status == status]:
            say(f"{len(reasons):>9,}  {status}: {meaning}")
            if status in ("held", "rejected"):
                _print_commonest(reason for reason in reasons if reason)
    if problems := [outcome.page_problem for outcome in result.outcomes if outcome.page_problem]:
        say(f"The landing page added nothing to {counted(len(problems), 'offer')}:")
        _print_commonest(problems)
    for note in result.notes:
        say(f"note: {note}")
    for warning in result.warnings:
        say(f"warning: {warning}")
    if out is not None:
        say(f"Results are in {out}")
        if doubted:
            say(f"To settle the doubtful products:  prodsynth review --out {quote(str(out))}")
        if ready:
            say(f"To export the ready ones:  prodsynth export FILE --format catalog --out {quote(str(out))}")


def _print_commonest(reasons: Iterable[str]) -> None:
    counts = Counter(reasons).most_common()
    for reason, count in counts[:REASONS_SHOWN]:
        say(f"{count:>15,}  {reason}")
    if others := sum(count for _, count in counts[REASONS_SHOWN:]):
        say(f"{others:>15,}  for other reasons, given in offers.jsonl")
