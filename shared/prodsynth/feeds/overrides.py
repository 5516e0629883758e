"""A catalog manager's corrections. See docs/corrections.md."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import get_args

import msgspec

from prodsynth.errors import InputError
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.rows import read_complete_rows
from prodsynth.feeds.tables.tidying import without_hard_spaces
from prodsynth.records import Action, Override
from prodsynth.text.spreadsheets import original_cell

_CORRESPONDENCE = ("merchant", "category", "merchant_attribute", "catalog_attribute")
_NEEDED = {
    "accept": _CORRESPONDENCE,
    "reject": _CORRESPONDENCE,
    "pin": ("product_id", "catalog_attribute"),
    "together": ("merchant", "offer_id", "other_merchant", "other_offer_id"),
    "apart": ("merchant", "offer_id"),
    "approve": ("product_id",),
    "discard": ("product_id",),
    "retitle": ("product_id", "value"),
    "recategorise": ("product_id", "category"),
    "merge": ("product_id", "other_product_id"),
}
_ON_A_PRODUCT = {
    "approve": "status",
    "discard": "status",
    "retitle": "title",
    "recategorise": "category",
    "merge": "place",
}
_COLUMNS = Columns({field: [field] for field in Override.__struct_fields__}, required=["action"])


def read_overrides(path: Path, *, source: str | None = None) -> list[Override]:
    source = source or str(path)
    overrides = []
    for row in read_complete_rows(path, source, _COLUMNS):
        cells = {field: original_cell(cell) for field, cell in row.fields.items()}
        cells["action"] = cells["action"].lower()
        cells |= {
            field: without_hard_spaces(cells[field]) for field in cells.keys() & {"category", "catalog_attribute"}
        }
        if fault := fault_of(cells):
            raise InputError(f"{source}: {row.place}: {fault}")
        if cells["action"] == "pin" and "value" not in cells and row.attributes:  # or a misspelt header would remove it
            raise InputError(f"{source}: {row.place}: pin has no value, but a column {row.attributes[0][0]!r}")
        overrides.append(msgspec.convert(cells, Override))
    return latest_of(overrides)


def fault_of(cells: Mapping[str, str]) -> str | None:
    if (action := cells["action"]) not in _NEEDED:
        return f"the action is {action!r}, not one of {', '.join(get_args(Action))}"
    missing = [field for field in _NEEDED[action] if not cells.get(field, "").strip()]
    return f"{action} needs {' and '.join(missing)}" if missing else None


def ids_named(overrides: Iterable[Override]) -> set[str]:
    return {name for one in overrides for name in (one.product_id, one.other_product_id) if name}


def latest_of(overrides: Iterable[Override]) -> list[Override]:
    """Of two rows about the same thing, the later counts."""
    latest: dict[tuple[str, ...], Override] = {}
    for one in overrides:
        subject = (*_NEEDED[one.action], *(getattr(one, field) for field in _NEEDED[one.action]))
        latest[(_ON_A_PRODUCT[one.action], one.product_id) if one.action in _ON_A_PRODUCT else subject] = one
    return list(latest.values())
