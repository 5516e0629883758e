"""Columns that pack attributes: numbered pairs of columns, and cells that list names with values."""

import csv
import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from prodsynth.feeds.columns import plain_name
from prodsynth.feeds.row import Cell, Detail

MAX_PACKED_CHARACTERS = 5_000

_NUMBERED = re.compile(r"att?rib|atryb|option|eigensch|egenskab|vlastnost|атт?рибут")
_NAME = re.compile(r"name|nom|naam|navn|namn|naz[we]|имя|назван")
_VALUE = re.compile(r"val[uoe]|wert|waarde|værdi|varde|wartos|hodnot|значен")
_FLAGS = re.compile(r"visib|global|default|sichtbar|standard|linked")


def has_packed_columns(header: tuple[str, ...]) -> bool:
    return bool(numbered_columns(header)) or any(_reader_of(name) for name in header)


@lru_cache(maxsize=16)
def numbered_columns(header: tuple[str, ...]) -> list[tuple[int, int, list[int]]]:
    """For each pair like "Attribute 1 name" and "Attribute 1 value(s)": their positions, and the whole group's."""
    groups: dict[str, dict[int, str]] = {}
    for position, name in enumerate(map(plain_name, header)):
        if name.startswith("attributelineids"):  # Odoo has one pair, and a row for each attribute
            groups.setdefault("", {})[position] = name.replace("attributeid", "name")
        elif _NUMBERED.search(name) and (number := re.search(r"\d+", name)):
            groups.setdefault(number[0], {})[position] = name
    found = []
    for group in groups.values():
        names = [position for position, name in group.items() if _NAME.search(name)]
        values = [position for position, name in group.items() if _VALUE.search(name) and not _FLAGS.search(name)]
        if names and values:
            found.append((names[0], values[0], list(group)))
    return found


def unpacked(cells: list[Cell]) -> list[Cell]:
    details: list[Cell] = []
    used: set[int] = set()
    for name_at, value_at, group in numbered_columns(tuple(name for name, _ in cells)):
        used.update(group)
        name, value = cells[name_at][1], cells[value_at][1]
        if name and isinstance(name, str) and value != "Default Title":
            details.append((name, Detail(value)))
    for position, (column, text) in enumerate(cells):
        if (read := _reader_of(column)) and isinstance(text, str) and (entries := list(read(text))):
            used.add(position)
            details += ((name, Detail(value)) for name, value in entries)
    return [cell for position, cell in enumerate(cells) if position not in used] + details


@lru_cache(maxsize=1024)
def _reader_of(column: str) -> Callable[[str], Iterable[tuple[str, str]]] | None:
    name = plain_name(column)
    if name in ("productdetail", "productdetailsectionnameattributenameattributevalue"):
        return _product_details
    return _features if name.startswith("featurenamevalue") else _settings if name == "additionalattributes" else None


def _features(text: str) -> Iterable[tuple[str, str]]:
    """PrestaShop's name:value:position, and perhaps a flag."""
    return re.findall(r"\s*([^:,][^:]*):(.*?)(?::\d+){1,2}\s*(?:,|$)", text[:MAX_PACKED_CHARACTERS])


def _settings(text: str) -> Iterable[tuple[str, str]]:
    """Magento's code=value. A value may hold commas, and "|" parts several."""
    _, *parts = re.split(r"(?:^|,)(\w{1,60})=", text)
    return ((name, value.strip('"').replace("|", ", ")) for name, value in zip(parts[::2], parts[1::2], strict=True))


def _product_details(text: str) -> Iterable[tuple[str, str]]:
    """Google's section:name:value, several to a cell with commas between. Parts may be quoted."""
    entries: list[str] = []
    for piece in " ".join(text.split()).split(","):
        if entries and (piece.count(":") < 2 or entries[-1].count('"') % 2 and ':"' in entries[-1]):
            entries[-1] += f",{piece}"
        else:
            entries.append(piece)
    parts = (next(csv.reader([entry.strip()], delimiter=":"), []) for entry in entries)
    named = (part[1:] if len(part) > 2 else part for part in parts if len(part) > 1)
    return [(name, ":".join(value)) for name, *value in named]
