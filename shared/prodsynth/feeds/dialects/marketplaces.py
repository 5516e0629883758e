"""Amazon's listings reports and flat-file templates, and eBay's File Exchange."""

import re

from prodsynth.feeds.columns import plain_name
from prodsynth.feeds.row import BadRow, Cell, Detail, Row, Rows

_AMAZON = {
    "productid": "gtin",
    "externalproductid": "gtin",
    "sellersku": "id",
    "itemsku": "id",
    "feedproducttype": "category",
}
_ASIN = re.compile(r"B0[0-9A-Z]{8}")
_EBAY = {"customlabel": "id", "customlabelsku": "id", "startprice": "price", "picurl": "image"}


def from_amazon(rows: Rows) -> Rows:
    """Its "product id" is a barcode or an ASIN. A template repeats its header in field names."""
    for row in rows:
        if isinstance(row, BadRow):
            yield row
        elif not any(value == "item_sku" for _, value in row.cells):
            yield Row(
                row.place, [_amazon_cell(*cell) for cell in row.cells if not plain_name(cell[0]).endswith("idtype")]
            )


def _amazon_cell(name: str, value: object) -> Cell:
    field = _AMAZON.get(plain_name(name), name)
    return "ASIN" if field == "gtin" and _ASIN.fullmatch(str(value)) else field, value


def from_ebay(rows: Rows) -> Rows:
    """Item specifics begin with "C:", and the first heading names the currency."""
    for row in rows:
        yield row if isinstance(row, BadRow) else Row(row.place, [_ebay_cell(*cell) for cell in row.cells])


def _ebay_cell(name: str, value: object) -> Cell:
    if name.lstrip("*").startswith("Action"):
        return "currency", found[1] if (found := re.search(r"Currency=(\w+)", name)) else ""
    if specific := re.fullmatch(r"\*?(?:C|Product):(.+)", name):
        return specific[1], Detail(value)
    return _EBAY.get(plain_name(name), name), value
