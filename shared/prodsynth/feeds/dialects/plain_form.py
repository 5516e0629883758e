"""Tell a file's dialect by its headings, and give its rows in plain form: one for each offer, each whole."""

import re
from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

from prodsynth.feeds.columns import plain_name
from prodsynth.feeds.dialects import akeneo, magento, marketplaces, shopify, woocommerce
from prodsynth.feeds.dialects.packed import has_packed_columns, unpacked
from prodsynth.feeds.row import Row, Rows


class Dialect(NamedTuple):
    name: str
    fits: Callable[[set[str]], object]  # given the plain headings
    rows: Callable[[Rows], Rows]
    bookkeeping: re.Pattern[str] | None = None  # the plain headings that are no attributes of a catalog product


DIALECTS = (
    Dialect("shopify json", lambda names: {"handle", "variants"} <= names, shopify.from_json, shopify.BOOKKEEPING),
    Dialect(
        "shopify",
        lambda names: (
            names & {"handle", "urlhandle"} and names & {"option1value", "variantsku", "variantprice", "vendor"}
        ),
        shopify.from_csv,
        shopify.BOOKKEEPING,
    ),
    Dialect(
        "woocommerce",
        lambda names: {"type", "parent", "regularprice"} <= names,
        woocommerce.from_csv,
        woocommerce.BOOKKEEPING,
    ),
    Dialect("magento", lambda names: {"sku", "attributesetcode"} <= names, magento.from_csv, magento.BOOKKEEPING),
    Dialect(
        "akeneo",
        lambda names: names & {"sku", "uuid"} and "family" in names and names & {"categories", "enabled"},
        akeneo.from_csv,
        akeneo.BOOKKEEPING,
    ),
    Dialect(
        "amazon",
        lambda names: names & {"sellersku", "itemsku"} and names & {"productidtype", "externalproductidtype"},
        marketplaces.from_amazon,
    ),
    Dialect("ebay", lambda names: any(name.startswith("actionsiteid") for name in names), marketplaces.from_ebay),
)
PLAIN = Dialect("", bool, iter)


def dialect_of(header: tuple[str, ...]) -> Dialect:
    names = set(map(plain_name, header))
    return next((dialect for dialect in DIALECTS if dialect.fits(names)), PLAIN)


def in_plain_form(rows: Rows) -> tuple[tuple[str, ...], Rows]:
    """With the first readable row's headings, which tell the dialect. Other feeds pass through at no cost."""
    opening = []
    for row in rows:
        opening.append(row)
        if isinstance(row, Row):
            break
    header = tuple(name for row in opening[-1:] if isinstance(row, Row) for name, _ in row.cells)
    rows = dialect_of(header).rows(chain(opening, rows))
    if has_packed_columns(header):
        rows = (Row(row.place, unpacked(list(row.cells))) if isinstance(row, Row) else row for row in rows)
    return header, rows
