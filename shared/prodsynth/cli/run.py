"""`prodsynth run`."""

from typing import TYPE_CHECKING, Annotated

import typer

from prodsynth.cli import options

if TYPE_CHECKING:
    from prodsynth.settings import Settings

commands = typer.Typer()

Relearn = Annotated[bool, typer.Option("--relearn", help="Learn anew, even where the last run's model would do.")]


@commands.command()
@options.with_settings
def run(
    feeds: options.Feeds,
    catalog: options.Catalog,
    out: options.Out,
    matches: options.Matches = None,
    overrides: options.Overrides = None,
    on: Annotated[options.On, typer.Option(help="Run directly, or as the AWS stack on moto.")] = options.On.direct,
    relearn: Relearn = False,
    *,
    settings: "Settings",
) -> None:
    """Learn from a catalog, then turn offers into new products."""
    from prodsynth import api
    from prodsynth.cli.printing.bars import progress_bars
    from prodsynth.cli.printing.summary import print_summary

    with progress_bars() as progress:
        result = api.run(
            catalog=catalog,
            matches=matches,
            feeds=feeds,
            out=out,
            on=on.value,
            settings=settings,
            progress=progress,
            overrides=overrides,
            relearn=relearn,
        )
    print_summary(result, out)


@commands.command()
def rerun(out: options.Out, relearn: Relearn = False) -> None:
    """Repeat a folder's last run, with its files as they are now and its verdicts."""
    from prodsynth.api.running import run_again
    from prodsynth.cli.printing.bars import progress_bars
    from prodsynth.cli.printing.summary import print_summary

    with progress_bars() as progress:
        result = run_again(out, progress, relearn=relearn)
    print_summary(result, out)
