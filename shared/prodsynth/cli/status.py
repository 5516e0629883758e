"""`prodsynth status`, `redrive`, `resync` and `restore`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import counted, emit, show

if TYPE_CHECKING:
    from prodsynth.aws.client.status import FeedStatus

commands = typer.Typer()

LINES_SHOWN = 5


@commands.command()
def status(
    wait: Annotated[bool, typer.Option("--wait", help="First wait until the queues are empty.")] = False,
    as_json: options.Json = False,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Show what became of each feed, and any dead letters."""
    found = options.connect(stack, endpoint_url, region).status(wait=wait)
    if as_json:
        emit(found)
        return
    show(f"Model: {found.model or 'none yet, so offers wait; `prodsynth retrain` makes one'}")
    for feed in found.feeds:
        _show_feed(feed)
    for key in found.unread:
        show(f"{key}: not read yet")
    if found.withdrawn:
        show(f"Withdrawn in all: {counted(found.withdrawn, 'offer')}")
    show(f"Queued messages: {_by_queue(found.queued)}")
    advice = "; `prodsynth redrive` tries them again" if any(found.dead_letters.values()) else ""
    show(f"Dead letters: {_by_queue(found.dead_letters)}{advice}")


@commands.command()
def redrive(
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Send the dead letters back to their queues."""
    show(f"Dead letters sent back: {_by_queue(options.connect(stack, endpoint_url, region).redrive())}")


@commands.command()
def resync(
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Repair whatever a lost message has left out of step."""
    _show_repaired(options.connect(stack, endpoint_url, region).resync())


@commands.command()
def restore(
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help="A moment of the last 35 days, such as 2026-12-01T08:00Z.")
    ] = None,
    source: Annotated[str | None, typer.Option("--from", metavar="STACK_ID", help="A deleted stack's ARN.")] = None,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Replace the stack's data by that of an earlier moment, or of a deleted stack."""
    _show_repaired(options.connect(stack, endpoint_url, region).restore(at=at, source=source))


def _show_repaired(counts: Mapping[str, int]) -> None:
    show("Went through " + ", ".join(counted(count, name.removesuffix("s")) for name, count in counts.items()))


def _show_feed(feed: "FeedStatus") -> None:
    counts = ", ".join(f"{count:,} {outcome}" for outcome, count in feed.counts.items())
    show(f"{feed.key} (version {feed.version}, {feed.read_at}): {counts or 'no offers'}")
    if feed.problem:
        show(f"  refused: {feed.problem}")
    if feed.notice:
        show(f"  notice: {feed.notice}")
    if feed.deleted:
        show(
            "  notice: its file was deleted, and its offers stay; to withdraw them, upload it empty with --allow-shrink"
        )
    for lines in (
        [f"{counted(count, 'page')}: {problem}" for problem, count in feed.page_problems.items()],
        [f"{counted(count, 'offer')}: {reason}" for reason, count in feed.reasons.items()],
        [f"rejected {row.place}: {row.reason}" for row in feed.rejected],
    ):
        for line in lines[:LINES_SHOWN]:
            show(f"  {line}")
        if len(lines) > LINES_SHOWN:
            show(f"  and {len(lines) - LINES_SHOWN:,} more, which --json lists")


def _by_queue(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} for {queue}" for queue, count in counts.items() if count) or "none"
