"""`prodsynth explain`."""

from pathlib import Path
from typing import Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import show

commands = typer.Typer()


@commands.command()
def explain(
    wanted: Annotated[str, typer.Argument(metavar="ID", help="A product's id, or an offer's.")],
    merchant: Annotated[str | None, typer.Option(metavar="NAME", help="The offer's merchant.")] = None,
    other: Annotated[
        str | None, typer.Option(metavar="ID", help="A second offer: tell why the two are one product, or two.")
    ] = None,
    other_merchant: Annotated[str | None, typer.Option(metavar="NAME", help="The second offer's merchant.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="A run's results. Without it, the stack.")] = None,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Tell why an offer or a product came out as it did."""
    from prodsynth.output import explain as explaining
    from prodsynth.output.trace import read_trace

    result = read_trace(out) if out else options.connect(stack, endpoint_url, region).results()
    lines = explaining.explain(result, wanted, merchant)
    for line in explaining.explain_pair(result, wanted, merchant, other, other_merchant) if other else lines:
        show(line)
