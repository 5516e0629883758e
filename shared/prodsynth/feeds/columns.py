"""Recognising columns by their usual names, and sorting a row's cells into fields and attributes."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache

from prodsynth.feeds.cells import field_text, listed_pairs, pairs
from prodsynth.feeds.cells import plain_name as plain_name
from prodsynth.feeds.row import Cell, Detail
from prodsynth.records import Pair

_LAST = 10_000  # added to the rank of a name-value entry, so that any column goes before it

# A language, perhaps with a channel, or a currency.
_QUALIFIER = re.compile(
    r"[-_ ](?:(?i:en|de|fr|es|it|nl|pl|pt|cs|sv|da|fi|ru|tr|ja|zh)(?:[-_][A-Z]{2}(?:-\w+)?)?|[a-z]{2}_[A-Z]{2}(?:-\w+)?"
    r"|EUR|USD|GBP|CHF|PLN|CZK|SEK|DKK|NOK|JPY|CAD|AUD)$"
)


class Columns:
    """The fields of one kind of record, each with its usual column names, best first.

    `mapping` goes before those. It gives a column a field, or "attribute", or "ignore".
    """

    def __init__(
        self, names: Mapping[str, Sequence[str]], required: Sequence[str], mapping: Mapping[str, str] | None = None
    ) -> None:
        self.required = required
        self._names, self._mapping = names, dict(mapping or {})
        self._fields = {
            plain_name(name): (field, rank) for field, usual in names.items() for rank, name in enumerate(usual)
        }
        self._fields["attributes"] = "attributes", 0
        self._fields |= {plain_name(name): (field, -1) for name, field in (mapping or {}).items()}
        self._role = lru_cache(maxsize=4096)(self._find_role)

    def with_mapping(self, mapping: Mapping[str, str]) -> "Columns":
        return Columns(self._names, self.required, {**mapping, **self._mapping})

    def field_of(self, heading: str) -> str:
        """A field, or "attribute", "attributes" or "ignore"."""
        return self._role(heading)[0]

    def headings(self, header: Iterable[str]) -> dict[str, str]:
        """The heading that gives each field."""
        ranked = sorted(header, key=lambda heading: -self._role(heading)[1])
        return {
            field: heading for heading in ranked if (field := self.field_of(heading)) not in ("attribute", "ignore")
        }

    def found(self, header: Iterable[str]) -> set[str]:
        return {self._role(name)[0] for name in header} - {"attribute", "ignore"}

    def missing(self, header: Iterable[str]) -> list[str]:
        found = self.found(header)
        return [field for field in self.required if field not in found]

    def sort(self, cells: Collection[Cell]) -> tuple[dict[str, str], list[Pair]]:
        """The row's fields, and its other cells as attributes. Empty cells are left out."""
        fields: dict[str, str] = {}
        sources: dict[str, tuple[int, str]] = {}
        attributes: list[Pair] = []
        for name, value in cells:
            field, rank = self._role(name)
            if value is None or value == "" or field == "ignore":
                continue
            if type(value) is Detail:
                value, rank = value.value, rank + _LAST if rank >= 0 else rank
                if rank > 0 and field != "attribute":
                    attributes.extend(pairs(name.strip(), value))
            if field == "attributes":
                attributes.extend(listed_pairs(name, value))
            elif field == "attribute":
                if name := name.strip():
                    attributes.extend(pairs(name, value))
            elif text := value.strip() if type(value) is str else _typed_text(field, value):
                source = rank, name
                if field in fields:  # the better column gives the field, and the other is an attribute
                    if rank < sources[field][0]:
                        source, sources[field], text, fields[field] = sources[field], source, fields[field], text
                    if text != fields[field] and source[0] < _LAST and field not in ("url", "image"):
                        attributes.append((source[1].strip(), text))
                else:
                    fields[field], sources[field] = text, source
        return fields, attributes

    def _find_role(self, name: str) -> tuple[str, int]:
        if role := self._fields.get(plain_name(name)):
            return role
        if (
            (bare := _QUALIFIER.sub("", name, count=1)) != name
            and len(name) < 80
            and (field := self.field_of(bare)) in ("title", "price", "category")
        ):
            return field, 1000
        # "Price (EUR)", and "EAN / GTIN" where the parts agree
        parts = re.sub(r"\s[(\[][^()\[\]]{1,12}[)\]]\s*$", "", name).split("/")
        roles = [self._fields.get(plain_name(part), ("attribute", 0)) for part in parts]
        return (roles[0][0], 1000) if len({field for field, _ in roles}) == 1 else ("attribute", 0)


def _typed_text(field: str, value: object) -> str:
    text = field_text(value, is_link=field in ("url", "image"))
    if text and field == "price" and isinstance(value, float | Decimal):
        return f"{Decimal(text):E}"  # so that the number 1.299 is not taken for the text "1.299"
    return text
