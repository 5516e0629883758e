"""The offers that are known to be catalog products."""

from pathlib import Path

from prodsynth.feeds.columns import Columns
from prodsynth.feeds.rows import read_complete_rows
from prodsynth.feeds.tables.tidying import without_guard
from prodsynth.records import Match

_FIELDS = ("merchant", "offer_id", "product_id")
MATCH_COLUMNS = Columns({field: [field] for field in _FIELDS}, required=_FIELDS)


def read_matches(path: Path, *, source: str | None = None) -> list[Match]:
    rows = read_complete_rows(path, source or str(path), MATCH_COLUMNS)
    return list(
        dict.fromkeys(Match(**{field: without_guard(text) for field, text in row.fields.items()}) for row in rows)
    )
