"""`prodsynth run`."""

from typing import Annotated

import typer

from prodsynth.cli import options

commands = typer.Typer()


@commands.command()
def run(
    feeds: options.Feeds,
    catalog: options.Catalog,
    out: options.Out,
    matches: options.Matches = None,
    overrides: options.Overrides = None,
    on: Annotated[options.On, typer.Option(help="Run directly, or as the AWS stack on moto.")] = options.On.direct,
    settings_file: options.SettingsFile = None,
    matcher: options.Matcher = None,
    min_confidence: options.MinConfidence = None,
    no_fetch: options.NoFetch = False,
    allow_private_hosts: options.AllowPrivateHosts = False,
    requests_per_second: options.RequestsPerSecond = None,
) -> None:
    """Learn from a catalog, then turn offers into new products."""
    from prodsynth import api
    from prodsynth.cli.bars import progress_bars
    from prodsynth.cli.summary import print_summary

    settings = options.load_settings(
        settings_file,
        matcher=matcher,
        min_confidence=min_confidence,
        no_fetch=no_fetch,
        allow_private_hosts=allow_private_hosts,
        requests_per_second=requests_per_second,
    )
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
        )
    print_summary(result, out)
