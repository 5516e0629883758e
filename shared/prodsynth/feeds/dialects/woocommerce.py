"""WooCommerce's product export."""

import re

from prodsynth.feeds.cells import given_texts
from prodsynth.feeds.columns import plain_name
from prodsynth.feeds.dialects.packed import unpacked
from prodsynth.feeds.row import BadRow, Cell, Detail, Row, Rows

BOOKKEEPING = re.compile(
    r"type|parent|published|isfeatured|visibility.*|(short)?description|date.*|tax.*|instock|(low)?stock.*|backorder.*"
    r"|sold.*|allow.*|purchasenote|(sale|regular)price|tags|shippingclass|images|download.*|grouped.*|upsells|crosssells"
    r"|externalurl|buttontext|position"
)
_SHARED = {"name", "categories", "brands", "images", "description"}
_COMMA = re.compile(r"(?<!\\),")


def from_csv(rows: Rows) -> Rows:
    """A variation takes what it leaves out from its parent, which it names by SKU or as "id:12"."""
    parents: dict[str, list[Cell]] = {}
    for row in rows:
        if isinstance(row, BadRow):
            yield row
            continue
        given, cells = given_texts(row), unpacked(list(row.cells))
        if "variable" in given.get("type", ""):
            parents[f"id:{given.get('id')}"] = parents[given.get("sku", "id:")] = list(filter(_is_shared, cells))
        elif parent := parents.get(given.get("parent", "")):
            own = {(name, type(value)) for name, value in cells if value not in ("", Detail(""))}
            cells += [(name, value) for name, value in parent if (name, type(value)) not in own]
        yield Row(row.place, [_unescaped(cell) for cell in cells if cell != ("Type", given.get("type"))])


def _is_shared(cell: Cell) -> bool:
    """Of the parent's attributes, those with several values are what its variations choose from."""
    name, value = cell
    return not _COMMA.search(str(value.value)) if isinstance(value, Detail) else plain_name(name) in _SHARED


def _unescaped(cell: Cell) -> Cell:
    name, value = cell
    if isinstance(value, Detail) and isinstance(value.value, str):
        return name, Detail(value.value.replace("\\,", ","))
    if isinstance(value, str) and plain_name(name) in ("categories", "brands"):
        return name, _COMMA.split(value)[0].replace("\\,", ",")
    return cell
