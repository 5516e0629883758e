"""`prodsynth feed`, `catalog` and `extract`: one input, as prodsynth understands it."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import counted, emit, say
from prodsynth.errors import InputError

if TYPE_CHECKING:
    from prodsynth.records import Page, Visit

commands = typer.Typer()

MAX_SAVED_PAGE_MIB = 32


@commands.command()
def feed(
    path: Annotated[Path, typer.Argument(metavar="FEED", help="A merchant's feed.")],
    settings_file: options.SettingsFile = None,
) -> None:
    """Print a feed's offers, one JSON object a line."""
    from prodsynth.api import existing_file
    from prodsynth.feeds.dialects.native import as_native
    from prodsynth.feeds.offers import read_offers
    from prodsynth.records import RejectedRow

    offers = rejected = 0
    for row in read_offers(existing_file(path), columns=options.load_settings(settings_file).columns, notify=_note):
        if isinstance(row, RejectedRow):
            rejected += 1
            say(f"rejected: {row.source}, {row.place}: {row.reason}")
        else:
            offers += 1
            emit(as_native(row))
    if not offers:
        raise InputError(f"{path}: no offers, {counted(rejected, 'rejected row')}")
    say(f"{counted(offers, 'offer')}, {counted(rejected, 'rejected row')}")


@commands.command()
def catalog(path: Annotated[Path, typer.Argument(metavar="FILE", help="A catalog.")]) -> None:
    """Print a catalog's products, one JSON object a line."""
    from prodsynth.api import existing_file
    from prodsynth.feeds.catalog import read_catalog

    products = read_catalog(existing_file(path), notify=_note)
    for product in products:
        emit(product)
    say(counted(len(products), "product"))


@commands.command()
def extract(
    sources: Annotated[list[str], typer.Argument(metavar="PAGE...", help="Files (.html, .html.gz) or URLs.")],
    settings_file: options.SettingsFile = None,
    allow_private_hosts: options.AllowPrivateHosts = False,
    requests_per_second: options.RequestsPerSecond = None,
) -> None:
    """Print what landing pages state, one JSON object a line."""
    from msgspec.structs import asdict, replace

    settings = options.load_settings(
        settings_file, allow_private_hosts=allow_private_hosts, requests_per_second=requests_per_second
    )
    visits: dict[str, Visit] = {}
    if urls := [source for source in sources if source.lower().startswith(("http://", "https://"))]:
        from prodsynth.pages.fetching.fetch import visit_pages

        visits = {visit.url: visit for visit in visit_pages(urls, replace(settings.fetch, enabled=True))}
    failed = False
    for source in sources:
        try:
            page = _fetched_page(visits[source]) if source in visits else _saved_page(source)
        except InputError as error:
            failed = True
            say(f"error: {error}")
        else:
            emit({"source": source, **asdict(page)})
    if failed:
        raise typer.Exit(1)


def _note(text: str) -> None:
    say(f"note: {text}")


def _fetched_page(visit: "Visit") -> "Page":
    if visit.page is None:
        raise InputError(f"{visit.url}: {visit.problem}")
    return visit.page


def _saved_page(name: str) -> "Page":
    import gzip
    import zlib

    from prodsynth.api import existing_file
    from prodsynth.pages.extraction.extract import extract_page

    limit = MAX_SAVED_PAGE_MIB * 2**20
    try:
        with existing_file(name).open("rb") as file:
            content = (gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file).read(limit + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: cannot be read: {error}") from error
    if len(content) > limit:
        raise InputError(f"{name}: larger than the limit of {MAX_SAVED_PAGE_MIB} MiB for a page")
    return extract_page(content)
