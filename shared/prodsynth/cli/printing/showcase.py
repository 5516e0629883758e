"""Prints products beside the offers that they came from."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from prodsynth.cli.printing.streams import printable
from prodsynth.records import Product, ReconciledOffer, RunResult

COLUMN_WIDTH = 25


def print_products(result: RunResult, count: int) -> None:
    console = Console()
    offers = {offer.ref: offer for offer in result.reconciled}
    for product in _varied(result.products)[:count]:
        sources = [offers[ref] for listing in product.offers if (ref := (listing.merchant, listing.id)) in offers]
        console.print(_side_by_side(product, sources[: max(2, console.width // COLUMN_WIDTH - 1)]))
        console.print()


def _varied(products: Sequence[Product]) -> list[Product]:
    """Each category in turn, its best supported product first."""
    by_category = defaultdict(list)
    for product in sorted(
        products, key=lambda product: (product.category, not product.ready, -len(product.offers), product.id)
    ):
        by_category[product.category].append(product)
    return [product for turn in zip_longest(*by_category.values()) for product in turn if product]


def _side_by_side(product: Product, offers: Sequence[ReconciledOffer]) -> Table:
    table = Table(
        title=Text(printable(f"{product.category}: {product.title}"), "bold"),
        caption=f"{len(offers)} of its {len(product.offers)} offers shown",
        title_justify="left",
        caption_justify="right",
        box=box.ROUNDED,
    )
    table.add_column("New product", style="green", overflow="fold")
    for offer in offers:
        table.add_column(Text(printable(offer.merchant)), overflow="fold")
    for name, value in product.attributes.items():
        table.add_row(_pair(name, value), *(_stated(offer, name) for offer in offers))
    return table


def _stated(offer: ReconciledOffer, attribute: str) -> Text:
    claims = (claim for claim in offer.claims if claim.attribute == attribute)
    return next((_pair(claim.source_name, claim.source_value) for claim in claims), Text())


def _pair(name: str, value: str) -> Text:
    return Text.assemble((f"{printable(name)}: ", "dim"), printable(value))
