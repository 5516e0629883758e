"""The command line, one module a group of commands.

Commands import their work inside the function, so that `--help` stays quick.
"""

import sys
from typing import Annotated

import typer

from prodsynth.cli import demo, evaluate, explain, models, preview, products, report, review, run, serve, status, upload
from prodsynth.cli.printing.streams import say, show
from prodsynth.errors import ProdsynthError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for module in (demo, run, review, evaluate, explain, report, preview, serve, upload, status, models, products):
    app.add_typer(module.commands)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        show(f"prodsynth {version('prodsynth')}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Turn merchants' offers into new catalog products."""


def main() -> None:
    try:
        app(prog_name="prodsynth")
    except ProdsynthError as error:
        say(f"error: {error}")
        sys.exit(1)
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        sys.exit(1)
