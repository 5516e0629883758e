"""Shop exports whose rows need each other, or that pack attributes into columns of their own kind."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import Any

from prodsynth.feeds.cells import field_text
from prodsynth.feeds.columns import plain_name
from prodsynth.feeds.row import BadRow, Cell, Detail, Row

Rows = Iterator[Row | BadRow]

_NUMBERED = re.compile(r"att?rib|atryb|option|eigensch|egenskab|vlastnost|атт?рибут")
_NAME = re.compile(r"name|nom|naam|navn|namn|naz[we]|имя|назван")
_VALUE = re.compile(r"val[uoe]|wert|waarde|værdi|varde|wartos|hodnot|значен")
_FLAGS = re.compile(r"visib|global|default|sichtbar|standard|linked")
_SHOPIFY_SHARED = {"title", "bodyhtml", "description", "vendor", "type", "productcategory", "tags", "imagesrc"}
_SHOPIFY_OWN = {"option1value", "variantsku", "variantprice", "sku", "price"}
_PRODUCT_DETAIL = {"productdetail", "productdetailsectionnameattributenameattributevalue"}
_WOO_SHARED = {"name", "categories", "brands", "images", "description"}


def in_plain_form(rows: Rows) -> Rows:
    """The first readable row tells the dialect. Other feeds pass through at no cost."""
    for first in rows:
        if isinstance(first, Row):
            break
        yield first
    else:
        return
    rows = chain([first], rows)
    header = tuple(name for name, _ in first.cells)
    names = set(map(plain_name, header))
    if {"handle", "variants"} <= names:
        rows = _shopify_json(rows)
    elif names & {"handle", "urlhandle"} and names & {"option1value", "variantsku", "variantprice"}:
        rows = _shopify_csv(rows)
    elif {"type", "parent", "regularprice"} <= names:
        rows = _woocommerce(rows)
    if _numbered_columns(header) or names & _PRODUCT_DETAIL:
        rows = (Row(row.place, _unpacked(list(row.cells))) if isinstance(row, Row) else row for row in rows)
    yield from rows


def _shopify_csv(rows: Rows) -> Rows:
    """Only a product's first row has its title and option names. A row with just a further image is no offer."""
    products: dict[str, dict[str, object]] = {}
    for row in rows:
        if isinstance(row, BadRow):
            yield row
            continue
        given = _given(row)
        handle = given.get("handle") or given.get("urlhandle", "")
        if "title" in given:
            products[handle] = {name: value for name, value in row.cells if _is_shared_by_variants(name)}
        elif not _SHOPIFY_OWN & given.keys():
            continue
        shared = products.get(handle, {})
        options = [given[name] for name in ("option1value", "option2value", "option3value") if name in given]
        own_id = "/".join([handle, *(option for option in options if option != "Default Title")])
        cells = [(name, shared.get(name) if value in ("", None) else value) for name, value in row.cells]
        cells = [("product type" if plain_name(name) == "type" else name, value) for name, value in cells]
        yield Row(row.place, [("id", given.get("variantsku") or given.get("sku") or own_id), *cells])


def _is_shared_by_variants(name: str) -> bool:
    return plain_name(name) in _SHOPIFY_SHARED or bool(re.search(r"option\d name|product\.metafields", name, re.I))


def _shopify_json(rows: Rows) -> Rows:
    for row in rows:
        product: dict[str, Any] = dict(row.cells)
        variants, options = product.pop("variants", None), product.pop("options", None)
        if isinstance(row, BadRow) or not isinstance(variants, list) or not variants:
            yield row
            continue
        names = list(map(field_text, options)) if isinstance(options, list) else []
        for variant in variants:
            own = dict(variant) if isinstance(variant, dict) else {}
            own.pop("title", None)
            chosen = [(name, own.pop(f"option{number}", None)) for number, name in enumerate(names, 1)]
            details = [(name, Detail(value)) for name, value in chosen if value != "Default Title"]
            yield Row(row.place, [*(product | own).items(), *details])


def _woocommerce(rows: Rows) -> Rows:
    """A variation takes what it leaves empty from its parent, which it names by SKU or as "id:12"."""
    parents: dict[str, dict[str, object]] = {}
    for row in rows:
        given = _given(row)
        if isinstance(row, Row) and "variable" in given.get("type", ""):
            shared = {name: value for name, value in row.cells if plain_name(name) in _WOO_SHARED}
            parents[f"id:{given.get('id')}"] = parents[given.get("sku", "id:")] = shared
        elif isinstance(row, Row) and (parent := parents.get(given.get("parent", ""))):
            row = Row(row.place, [(name, parent.get(name) if value == "" else value) for name, value in row.cells])
        yield row


def _given(row: Row | BadRow) -> dict[str, str]:
    texts = ((name, field_text(value)) for name, value in row.cells if isinstance(value, str | int | float))
    return {plain_name(name): text for name, text in texts if text}


@lru_cache(maxsize=16)
def _numbered_columns(header: tuple[str, ...]) -> list[tuple[int, int, list[int]]]:
    """For each pair like "Attribute 1 name" and "Attribute 1 value(s)": their positions, and the whole group's."""
    groups: dict[str, dict[int, str]] = {}
    for position, name in enumerate(map(plain_name, header)):
        if _NUMBERED.search(name) and (number := re.search(r"\d+", name)):
            groups.setdefault(number[0], {})[position] = name
    found = []
    for group in groups.values():
        names = [position for position, name in group.items() if _NAME.search(name)]
        values = [position for position, name in group.items() if _VALUE.search(name) and not _FLAGS.search(name)]
        if names and values:
            found.append((names[0], values[0], list(group)))
    return found


def _unpacked(cells: list[Cell]) -> list[Cell]:
    details: list[Cell] = []
    used: set[int] = set()
    for name_at, value_at, group in _numbered_columns(tuple(name for name, _ in cells)):
        used.update(group)
        name, value = cells[name_at][1], cells[value_at][1]
        if name and isinstance(name, str) and value != "Default Title":
            details.append((name, Detail(value)))
    for position, (column, text) in enumerate(cells):
        if plain_name(column) in _PRODUCT_DETAIL and isinstance(text, str) and (entries := _product_details(text)):
            used.add(position)
            details += entries
    return [cell for position, cell in enumerate(cells) if position not in used] + details


def _product_details(text: str) -> list[Cell]:
    """Google's section:name:value, several to a cell with commas between. Parts may be quoted."""
    entries: list[str] = []
    for piece in " ".join(text.split()).split(","):
        if entries and (piece.count(":") < 2 or entries[-1].count('"') % 2 and ':"' in entries[-1]):
            entries[-1] += f",{piece}"
        else:
            entries.append(piece)
    parts = (next(csv.reader([entry.strip()], delimiter=":"), []) for entry in entries)
    named = (part[1:] if len(part) > 2 else part for part in parts if len(part) > 1)
    return [(name, Detail(":".join(value))) for name, *value in named]
