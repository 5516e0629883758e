"""`prodsynth serve`."""

import signal
import threading
from contextlib import suppress
from typing import Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.output import say

commands = typer.Typer()


@commands.command()
def serve(
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="On 127.0.0.1; 0 takes a free one.")] = 4566,
    settings_file: options.SettingsFile = None,
    no_fetch: options.NoFetch = False,
    allow_private_hosts: options.AllowPrivateHosts = False,
    requests_per_second: options.RequestsPerSecond = None,
) -> None:
    """Keep the stack up on moto, for --endpoint-url."""
    from prodsynth.api import require_moto

    settings = options.load_settings(
        settings_file,
        no_fetch=no_fetch,
        allow_private_hosts=allow_private_hosts,
        requests_per_second=requests_per_second,
    )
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
        from prodsynth.local.serve import serve

        serve(port, settings, say, stop)
    say("Stopped.")
