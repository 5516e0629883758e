"""`prodsynth products` and `prodsynth export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import counted, emit, say
from prodsynth.errors import InputError, ProdsynthError

if TYPE_CHECKING:
    from prodsynth.aws.client.queries import Entry

commands = typer.Typer()
products = options.group("products", "Read the stack's products, one JSON object a line.")
commands.add_typer(products)

Category = Annotated[str | None, typer.Option(metavar="NAME", help="Only this category's products.")]


@products.command()
def get(
    product_id: Annotated[str | None, typer.Argument(metavar="[ID]", help="A product's id, present or past.")] = None,
    gtin: Annotated[str | None, typer.Option(metavar="DIGITS", help="A GTIN, UPC or EAN.")] = None,
    brand: Annotated[str | None, typer.Option(metavar="NAME", help="The part number's brand.")] = None,
    mpn: Annotated[str | None, typer.Option(metavar="CODE", help="A part number or model.")] = None,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Get a product by id, by GTIN, or by brand and part number."""
    if [product_id, gtin, mpn].count(None) != 2 or (brand is not None and mpn is None):
        raise InputError("give one of: an id, --gtin, or --brand with --mpn")
    connection = options.connect(stack, endpoint_url, region)
    if product_id is None:
        found = connection.find(gtin=gtin, brand=brand, mpn=mpn)
    else:
        found = list(filter(None, [connection.get(product_id)]))
    if not found:
        raise ProdsynthError(f"no product was found for {' '.join(filter(None, (product_id, gtin, brand, mpn)))!r}")
    for entry in found:
        _explain(entry)
        emit(entry)


@products.command("list")
def list_products(
    category: Category = None,
    changed_since: Annotated[
        str | None, typer.Option(metavar="TIME", help="ISO 8601, by default in UTC. Includes retired ids.")
    ] = None,
    limit: Annotated[int, typer.Option(metavar="N", help="The page's size, up to 1000.")] = 50,
    cursor: Annotated[str | None, typer.Option(metavar="TEXT", help="From the page before.")] = None,
    ready: Annotated[
        bool | None, typer.Option("--ready/--not-ready", help="Only those that are ready, or that need review.")
    ] = None,
    every_page: Annotated[bool, typer.Option("--all", help="Go on to the last page.")] = False,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """List products by category, or by the time of their last change."""
    connection = options.connect(stack, endpoint_url, region)
    count = 0
    while True:
        page = connection.page(category=category, changed_since=changed_since, limit=limit, cursor=cursor, ready=ready)
        for entry in page.items:
            emit(entry)
        count, cursor = count + len(page.items), page.cursor
        if not (cursor and every_page):
            break
    say(counted(count, "product") + (f"; for more, add --cursor {cursor}" if cursor else ""))


@commands.command()
def export(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write.")],
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="catalog, shopify, woocommerce or akeneo, which hold ready products only; "
            "or xlsx, jsonl, csv, parquet or jsonld.  [default: the extension]",
        ),
    ] = None,
    out: options.OutOrStack = None,
    ready: Annotated[bool, typer.Option("--ready", help="Only the products that are ready.")] = False,
    category: Category = None,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Write a run's or a stack's products, for a catalog, a shop or a PIM."""
    if out is None:
        count = options.connect(stack, endpoint_url, region).export(file, format=format, category=category, ready=ready)
    else:
        from prodsynth.api.exporting import export_folder

        count = export_folder(out, file, format=format, category=category, ready=ready)
    say(f"Wrote {counted(count, 'product')} to {file}")


def _explain(entry: "Entry") -> None:
    if entry.redirected_from:
        say(f"{entry.redirected_from[0]} has moved: {' -> '.join((*entry.redirected_from, entry.id))}")
    if entry.status == "catalog":
        say(f"{entry.id} is a product of your catalog.")
    elif entry.status == "withdrawn":
        say(f"{entry.id} is withdrawn: it has no offers left.")
    elif entry.status == "merged":
        say(f"{entry.id} is being merged into {entry.moved_to}; ask again shortly.")
