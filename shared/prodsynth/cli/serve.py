"""`prodsynth serve`."""

import signal
import threading
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import say

if TYPE_CHECKING:
    from prodsynth.settings import Settings

commands = typer.Typer()


@commands.command()
@options.with_settings
def serve(
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="On 127.0.0.1; 0 takes a free one.")] = 4566,
    *,
    settings: "Settings",
) -> None:
    """Keep the stack up on moto, for --endpoint-url."""
    from prodsynth.api import require_moto

    require_moto()
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        """A handler may run for minutes, so it is cut short; the clean-up after it is not."""
        if not stop.is_set():
            stop.set()
            raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        signal.signal(signal.SIGINT, interrupt)
        signal.signal(signal.SIGTERM, interrupt)
        from prodsynth.local.emulator.serve import serve

        serve(port, settings, say, stop)
    say("Stopped.")
