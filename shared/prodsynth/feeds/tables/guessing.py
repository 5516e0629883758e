"""Find a column by its values, where its heading is unknown."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from statistics import mean

from prodsynth.feeds.cells import field_text, plain_name
from prodsynth.feeds.row import Row
from prodsynth.text.gtins import gtins_in

MOST = 0.8
MAX_TITLE_CHARACTERS = 130  # on average; longer text is a description
CLEAR_LEAD = 0.85  # a second column that scores this much of the best makes a guess ambiguous

_IMAGE = re.compile(r"\.(jpe?g|png|webp|gif|avif)(\?|$)", re.IGNORECASE)
_MONEY = re.compile(r"[$€£¥₹] ?\d[\d., ]*|\d[\d., ]* ?(?:[$€£¥₹]|EUR|USD|GBP|CHF)")
_CENTS = re.compile(r"\d[\d., ]*[.,]\d\d")
_KINDS = ("type", "typ", "tipo", "group", "gruppe", "family", "class", "department", "section", "kind")

Values = Mapping[str, Sequence[str]]  # by heading, without the empty ones


def values_by_heading(rows: Sequence[Row], headings: Collection[str]) -> Values:
    found: dict[str, list[str]] = {heading: [] for heading in headings if heading.strip()}
    for heading, value in (cell for row in rows for cell in row.cells):
        if heading in found and isinstance(value, str | int | float) and (text := field_text(value)):
            found[heading].append(text)
    return {heading: own for heading, own in found.items() if own}


def guess(field: str, values: Values, rows: int) -> str | None:
    """The heading, unless none or several fit."""
    if field == "title":
        return _title(values, rows)
    if field == "id":
        return next((heading for heading, own in list(values.items())[:2] if _are_ids(own, rows)), None)
    if field == "category":
        return next((heading for heading in values if plain_name(heading) in _KINDS), None)
    tests: Mapping[str, Callable[[str], object]] = {
        "url": lambda text: text.startswith(("http://", "https://")) and not _IMAGE.search(text),
        "gtin": lambda text: len(text) in (8, 12, 13, 14) and gtins_in(text, isbn10=False),
        "price": _MONEY.fullmatch,
    }
    found = _passing(values, tests[field])
    found = found or (_passing(values, _CENTS.fullmatch) if field == "price" else [])
    return found[0] if len(found) == 1 else None


def _passing(values: Values, test: Callable[[str], object]) -> list[str]:
    return [
        heading for heading, own in values.items() if sum(bool(test(text[:300])) for text in own) >= MOST * len(own)
    ]


def _are_ids(texts: Sequence[str], rows: int) -> bool:
    codes = [text for text in texts if len(text) <= 40 and " " not in text and any(map(str.isdigit, text))]
    return len(set(codes)) == len(codes) >= MOST * rows and not all(map(_CENTS.fullmatch, codes))


def _title(values: Values, rows: int) -> str | None:
    def score(texts: Sequence[str]) -> float:
        if mean(map(len, texts)) > MAX_TITLE_CHARACTERS or texts[0].startswith("http"):
            return 0.0
        words = mean(min(len(re.findall(r"[^\W\d]{2,}|[\u3040-\u9fff]", text)), 6) for text in texts)
        return len(set(texts)) / rows * words * (words >= 1.5)

    (best, heading), (second, _), *_ = (
        *sorted(((score(own), name) for name, own in values.items()), reverse=True),
        (0, ""),
        (0, ""),
    )
    return heading if best > 1 and second < CLEAR_LEAD * best else None
