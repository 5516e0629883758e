"""`prodsynth evaluate`."""

from typing import TYPE_CHECKING, Annotated

import typer

from prodsynth.cli import options

if TYPE_CHECKING:
    from prodsynth.settings import Settings

commands = typer.Typer()


@commands.command()
@options.with_settings
def evaluate(
    feeds: options.Feeds,
    catalog: options.Catalog,
    out: options.Out,
    matches: options.Matches = None,
    overrides: options.Overrides = None,
    hide: Annotated[float, typer.Option(metavar="SHARE", help="How much to hide of the products with offers.")] = 0.3,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed hides other products.")] = 0,
    precision: Annotated[
        float, typer.Option(metavar="P", help="The attribute precision to suggest a --min-confidence for.")
    ] = 0.95,
    on: Annotated[options.On, typer.Option(help="An evaluation runs only directly.")] = options.On.direct,
    *,
    settings: "Settings",
) -> None:
    """Measure precision and recall by hiding part of the catalog."""
    from prodsynth import api
    from prodsynth.cli.printing.bars import progress_bars
    from prodsynth.cli.printing.evaluation_tables import print_evaluation
    from prodsynth.cli.printing.streams import say

    with progress_bars() as progress:
        evaluation = api.evaluate(
            catalog=catalog,
            matches=matches,
            overrides=overrides,
            feeds=feeds,
            out=out,
            on=on.value,
            settings=settings,
            hide=hide,
            seed=seed,
            precision=precision,
            progress=progress,
        )
    print_evaluation(evaluation)
    say(f"All the figures are in {out / 'evaluation.json'}, with plots in {out / 'report.html'}")
