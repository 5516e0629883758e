"""`prodsynth demo`."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import counted, say

commands = typer.Typer()


@commands.command()
def demo(
    out: options.Out = Path("out/demo"),
    on: Annotated[options.On | None, typer.Option(help="The runner.  [default: moto, where installed]")] = None,
    show: Annotated[int, typer.Option(metavar="N", min=0, help="How many products to print.")] = 3,
) -> None:
    """Run a sample from a small local shop, and show the products."""
    from prodsynth import api
    from prodsynth.cli.printing.bars import progress_bars
    from prodsynth.cli.printing.showcase import print_products
    from prodsynth.cli.printing.summary import print_summary
    from prodsynth.demo.sample import make_sample, write_sample, write_spreadsheet
    from prodsynth.demo.shop import serve_pages
    from prodsynth.settings import FetchSettings, Settings

    if on is None:
        on = options.On.moto if api.has_moto() else options.On.direct
        if on is options.On.direct:
            say("The moto extra is not installed, so the demo runs directly instead of as the AWS stack.")
    sample = make_sample()
    inputs = write_sample(sample, out / "sample")  # for trying `run`: these feeds need no shop
    write_spreadsheet(sample.catalog, inputs.catalog.with_suffix(".csv"))
    say(
        f"The catalog has {counted(len(sample.catalog), 'product')} and lacks {len(sample.hidden)}. "
        f"{counted(len(inputs.feeds), 'shop')} send {counted(len(sample.offers), 'offer')}."
    )
    with serve_pages(sample.pages) as shop_url, TemporaryDirectory() as scratch, progress_bars() as progress:
        files = write_sample(sample, Path(scratch), shop_url)
        result = api.run(
            catalog=files.catalog,
            matches=files.matches,
            feeds=files.feeds,
            out=out,
            on=on.value,
            settings=Settings(fetch=FetchSettings(allow_private_hosts=True, requests_per_second=500)),
            progress=progress,
        )
    print_products(result, show)
    print_summary(result, out)
