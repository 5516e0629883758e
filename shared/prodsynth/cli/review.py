"""`prodsynth review`."""

from typing import Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import say

commands = typer.Typer()


@commands.command()
def review(
    out: options.OutOrStack = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port.  [default: a free one]", show_default=False)
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Settle the doubtful products in a browser."""
    import webbrowser
    from contextlib import suppress

    from prodsynth.review.server import ReviewServer
    from prodsynth.review.sources import Folder, Stack

    source = Stack(options.connect(stack, endpoint_url, region)) if out is None else Folder(out)
    with ReviewServer(source, port) as server, suppress(KeyboardInterrupt):
        say(f"Review at {server.url}")
        say("Each verdict is saved at once. Ctrl-C stops.")
        if not no_browser:
            webbrowser.open(server.url)
        server.serve_forever()
