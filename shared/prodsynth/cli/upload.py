"""`prodsynth upload`."""

from pathlib import Path
from typing import Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import counted, say

commands = options.group("upload", "Check a file, and send it to the stack.")

File = Annotated[Path, typer.Argument(metavar="FILE", help="The file to send.")]
Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="The files to send.")]


@commands.command()
def feed(
    feeds: options.Feeds,
    merchant: Annotated[
        str | None, typer.Option(metavar="NAME", help="The feeds' folder, and the merchant of offers that name none.")
    ] = None,
    allow_shrink: Annotated[
        bool, typer.Option("--allow-shrink", help="Withdraw the missing offers, however many.")
    ] = False,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Send feeds. Each replaces the one of its name and merchant."""
    connection = options.connect(stack, endpoint_url, region)
    for sent in connection.upload_feeds(*feeds, merchant=merchant, allow_shrink=allow_shrink):
        say(f"Sent {sent.key}: {counted(sent.offers, 'offer')}, {counted(sent.rejected, 'rejected row')}")


@commands.command()
def catalog(
    files: Files,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Replace the catalog, for the next training."""
    products = options.connect(stack, endpoint_url, region).upload_catalog(*files)
    say(f"Sent {counted(products, 'catalog product')} for the next training.")


@commands.command()
def matches(
    files: Files,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Replace the past matches, for the next training."""
    count = options.connect(stack, endpoint_url, region).upload_matches(*files)
    say(f"Sent {counted(count, 'matched offer')} for the next training.")


@commands.command()
def settings(
    file: File,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Replace the settings for reading feeds and for training."""
    loaded = options.load_settings(file)
    options.connect(stack, endpoint_url, region).upload_settings(loaded)
    say("Sent the settings. Fetching and the least confidence and readiness follow the stack's parameters instead.")


@commands.command()
def overrides(
    file: File,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Replace the corrections, and retrain to apply them."""
    connection = options.connect(stack, endpoint_url, region)
    say(f"Sent {counted(connection.upload_overrides(file), 'override')}. Training, to apply them.")
    say(connection.retrain().sentence)
