"""`prodsynth evaluate`."""

from typing import Annotated

import typer

from prodsynth.cli import options

commands = typer.Typer()


@commands.command()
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
    settings_file: options.SettingsFile = None,
    matcher: options.Matcher = None,
    min_confidence: options.MinConfidence = None,
    no_fetch: options.NoFetch = False,
    allow_private_hosts: options.AllowPrivateHosts = False,
    requests_per_second: options.RequestsPerSecond = None,
) -> None:
    """Measure precision and recall by hiding part of the catalog."""
    from prodsynth import evaluate_api
    from prodsynth.cli.bars import progress_bars
    from prodsynth.cli.evaluation_tables import print_evaluation
    from prodsynth.cli.output import say

    settings = options.load_settings(
        settings_file,
        matcher=matcher,
        min_confidence=min_confidence,
        no_fetch=no_fetch,
        allow_private_hosts=allow_private_hosts,
        requests_per_second=requests_per_second,
    )
    with progress_bars() as progress:
        evaluation = evaluate_api.evaluate(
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
