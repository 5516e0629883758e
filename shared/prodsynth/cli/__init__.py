"""The command line, one module a group of commands.

Commands import their work inside the function, so that `--help` stays quick.
"""

import sys

import typer

from prodsynth.cli import demo, evaluate, explain, models, preview, products, report, run, serve, status, upload
from prodsynth.cli.output import say
from prodsynth.errors import ProdsynthError

app = typer.Typer(
    help="Turn merchants' offers into new catalog products.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for module in (demo, run, evaluate, explain, report, preview, serve, upload, status, models, products):
    app.add_typer(module.commands)


def main() -> None:
    try:
        app(prog_name="prodsynth")
    except ProdsynthError as error:
        say(f"error: {error}")
        sys.exit(1)
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        sys.exit(1)
