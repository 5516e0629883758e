"""Recognising columns by their usual names, and sorting a row's cells into fields and attributes."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache

from prodsynth.feeds.cells import field_text, listed_pairs, pairs
from prodsynth.feeds.row import Cell, Detail
from prodsynth.records import Pair

_LAST = 10_000  # added to the rank of a name-value entry, so that any column goes before it


class Columns:
    """The fields of one kind of record, each with its usual column names, best first.

    `mapping` goes before those. It gives a column a field, or "attribute", or "ignore".
    """

    def __init__(
        self, names: Mapping[str, Sequence[str]], required: Sequence[str], mapping: Mapping[str, str] | None = None
    ) -> None:
        self.required = required
        self._fields = {
            plain_name(name): (field, rank) for field, usual in names.items() for rank, name in enumerate(usual)
        }
        self._fields["attributes"] = "attributes", 0
        self._fields |= {plain_name(name): (field, -1) for name, field in (mapping or {}).items()}
        self._role = lru_cache(maxsize=4096)(self._find_role)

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
        # "Price (EUR)", and "EAN / GTIN" where the parts agree
        parts = re.sub(r"\s[(\[][^()\[\]]{1,12}[)\]]\s*$", "", name).split("/")
        roles = [self._fields.get(plain_name(part), ("attribute", 0)) for part in parts]
        return (roles[0][0], 1000) if len({field for field, _ in roles}) == 1 else ("attribute", 0)


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """Without case, accents, punctuation or Google's prefix."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name.casefold().strip().removeprefix("g:")))


def _typed_text(field: str, value: object) -> str:
    text = field_text(value)
    if text and field == "price" and isinstance(value, float | Decimal):
        return f"{Decimal(text):E}"  # so that the number 1.299 is not taken for the text "1.299"
    return text
