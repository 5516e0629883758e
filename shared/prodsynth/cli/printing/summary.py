"""The closing summary of a run."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from prodsynth.cli.printing.streams import counted, say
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
    for warning in result.warnings:
        say(f"warning: {warning}")
    for note in result.notes:
        say(f"note: {note}")
    accepted = sum(correspondence.accepted for correspondence in result.correspondences)
    say(
        f"{counted(len(result.outcomes), 'offer')}, {counted(len(result.products), 'new product')}, "
        f"{counted(accepted, 'accepted correspondence')}"
    )
    for status, meaning in MEANINGS.items():
        if reasons := [outcome.reason for outcome in result.outcomes if outcome.status == status]:
            say(f"{len(reasons):>9,}  {status}: {meaning}")
            if status in ("held", "rejected"):
                _print_commonest(reason for reason in reasons if reason)
    if problems := [outcome.page_problem for outcome in result.outcomes if outcome.page_problem]:
        say(f"The landing page added nothing to {counted(len(problems), 'offer')}:")
        _print_commonest(problems)
    if out is not None:
        say(f"Results are in {out}")


def _print_commonest(reasons: Iterable[str]) -> None:
    counts = Counter(reasons).most_common()
    for reason, count in counts[:REASONS_SHOWN]:
        say(f"{count:>15,}  {reason}")
    if others := sum(count for _, count in counts[REASONS_SHOWN:]):
        say(f"{others:>15,}  for other reasons, given in offers.jsonl")
