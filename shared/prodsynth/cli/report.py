"""`prodsynth report`."""

from pathlib import Path
from typing import Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import counted, say
from prodsynth.errors import InputError

commands = typer.Typer()


@commands.command()
def report(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The page to write.")] = Path("report.html"),
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Write a report on everything in a stack, as one HTML page."""
    from prodsynth.output.report.page import write_report
    from prodsynth.output.results import prepare_folder

    if out.is_dir():
        raise InputError(f"{out}: is a folder; give a file, such as {out / 'report.html'}")
    connection = options.connect(stack, endpoint_url, region)
    prepare_folder(out.parent)  # fail before reading the whole stack
    result = connection.results()
    write_report(result, out)
    say(f"The report on {counted(len(result.products), 'new product')} is in {out}")
