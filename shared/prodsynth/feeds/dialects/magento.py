"""Magento's product export."""

import re

from prodsynth.feeds.cells import given_texts
from prodsynth.feeds.columns import plain_name
from prodsynth.feeds.row import BadRow, Row, Rows

BOOKKEEPING = re.compile(
    r"storeviewcode|attributesetcode|product(websites|online)|(short)?description|tax.*|visibility|(special|map|msrp)?price.*"
    r"|urlkey|meta.*|.*image.*|(cre|upd)atedat|new(from|to)date|display.*|(min|max|outofstock)?.{0,4}qty.*|useconfig.*"
    r"|is(instock|qtydecimal|decimaldivided)|.*(skus|position)|managestock|allowbackorders|websiteid|configurable.*"
)


def from_csv(rows: Rows) -> Rows:
    """A store view's row only translates the row above. `product_type` is "simple" or the like, and no category."""
    last = None
    for row in rows:
        if isinstance(row, BadRow):
            yield row
            continue
        given = given_texts(row)
        if "storeviewcode" in given and given.get("sku") == last:
            continue
        last = given.get("sku")
        category = given.get("categories", "").partition(",")[0] or given.get("attributesetcode")
        cells = (cell for cell in row.cells if plain_name(cell[0]) not in ("producttype", "categories"))
        yield Row(row.place, [("category", category), *cells])
