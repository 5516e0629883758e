"""Akeneo's product export: a locale or a channel follows a heading, and a measure's unit has a column of its own."""

import re
from collections import Counter
from functools import lru_cache

from prodsynth.feeds.cells import field_text
from prodsynth.feeds.row import BadRow, Cell, Row, Rows

BOOKKEEPING = re.compile(
    r"uuid|enabled|groups|parent|categories|price.*|.*(products|groups|productmodels)|created|updated"
)
UNIT_SUFFIX = "-unit"
UNIT_SYMBOLS = {
    **{"MILLIGRAM": "mg", "GRAM": "g", "KILOGRAM": "kg", "OUNCE": "oz", "POUND": "lb"},
    **{"MILLIMETER": "mm", "CENTIMETER": "cm", "METER": "m", "KILOMETER": "km", "INCH": "in", "FEET": "ft"},
    **{"MILLILITER": "ml", "CENTILITER": "cl", "DECILITER": "dl", "LITER": "l", "CUBIC_METER": "m³"},
    **{"SQUARE_CENTIMETER": "cm²", "SQUARE_METER": "m²", "WATT": "W", "KILOWATT": "kW", "VOLT": "V", "AMPERE": "A"},
    **{"HERTZ": "Hz", "KILOHERTZ": "kHz", "MEGAHERTZ": "MHz", "GIGAHERTZ": "GHz", "MILLIAMPEREHOUR": "mAh"},
    **{"KILOBYTE": "KB", "MEGABYTE": "MB", "GIGABYTE": "GB", "TERABYTE": "TB", "CELSIUS": "°C", "FAHRENHEIT": "°F"},
    **{"MILLISECOND": "ms", "SECOND": "s", "MINUTE": "min", "HOUR": "h", "DECIBEL": "dB", "BAR": "bar"},
}
_SCOPE = re.compile(r"-[a-z]{2}_[A-Z]{2}(-\w+)?$")


@lru_cache(maxsize=4)
def names_of(header: tuple[str, ...]) -> dict[str, str]:
    """Each heading's attribute. Only a heading that stands in several locales keeps its locale."""
    bare = {heading: _SCOPE.sub("", heading) for heading in header if not heading.endswith(UNIT_SUFFIX)}
    uses = Counter(bare.values())
    return {heading: name if uses[name] == 1 else heading for heading, name in bare.items()}


def from_csv(rows: Rows) -> Rows:
    """The family is the category, as it decides which attributes a product has."""
    for row in rows:
        if isinstance(row, BadRow):
            yield row
            continue
        texts = {heading: field_text(value) for heading, value in row.cells}
        names = names_of(tuple(texts))
        cells: list[Cell] = [
            ("id", texts.pop("sku", "") or texts.get("uuid")),
            ("category", texts.pop("family", "") or texts.get("categories", "").partition(",")[0]),
        ]
        for heading in (one for one in names if texts.get(one) and one != "categories"):
            unit = texts.get(heading + UNIT_SUFFIX, "")
            amount = texts[heading].rstrip("0").rstrip(".") if unit and "." in texts[heading] else texts[heading]
            cells.append((names[heading], f"{amount} {UNIT_SYMBOLS.get(unit, unit)}".strip()))
        yield Row(row.place, cells)
