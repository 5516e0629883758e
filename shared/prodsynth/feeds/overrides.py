"""A catalog manager's corrections. See docs/corrections.md."""

from pathlib import Path
from typing import get_args

import msgspec

from prodsynth.errors import InputError
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.rows import read_complete_rows
from prodsynth.records import Action, Override
from prodsynth.text.spreadsheets import original_cell

_CORRESPONDENCE = ("merchant", "category", "merchant_attribute", "catalog_attribute")
_NEEDED = {
    "accept": _CORRESPONDENCE,
    "reject": _CORRESPONDENCE,
    "pin": ("product_id", "catalog_attribute"),
    "together": ("merchant", "offer_id", "other_merchant", "other_offer_id"),
    "apart": ("merchant", "offer_id"),
}
_COLUMNS = Columns({field: [field] for field in Override.__struct_fields__}, required=["action"])


def read_overrides(path: Path, *, source: str | None = None) -> list[Override]:
    """Of two rows about the same correspondence or value, the later counts."""
    source = source or str(path)
    latest: dict[tuple[str, ...], Override] = {}
    for row in read_complete_rows(path, source, _COLUMNS):
        cells = {field: original_cell(cell) for field, cell in row.fields.items()}
        action = cells["action"] = cells["action"].lower()
        if action not in _NEEDED:
            choices = ", ".join(get_args(Action))
            raise InputError(f"{source}: {row.place}: the action is {action!r}, not one of {choices}")
        if missing := [field for field in _NEEDED[action] if not cells.get(field)]:
            raise InputError(f"{source}: {row.place}: {action} needs {' and '.join(missing)}")
        if action == "pin" and "value" not in cells and row.attributes:  # or a misspelt header would remove the value
            raise InputError(f"{source}: {row.place}: pin has no value, but a column {row.attributes[0][0]!r}")
        subject = (*_NEEDED[action], *(cells[field] for field in _NEEDED[action]))
        latest[subject] = msgspec.convert(cells, Override)
    return list(latest.values())
