"""What the import files share: a CSV whose cells no spreadsheet runs, and names that a platform accepts."""

import csv
import hashlib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from prodsynth.output.catalog_notes import CatalogNotes
from prodsynth.output.results import replacing
from prodsynth.records import Identifiers, Product
from prodsynth.text.spreadsheets import spreadsheet_safe


def write_table(
    path: Path,
    header: Sequence[str],
    rows: Iterable[Mapping[str, str]],
    separator: str = ",",
    encoding: str = "utf-8",
    line_end: str = "\r\n",
) -> None:
    with replacing(path) as draft, draft.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter=separator, lineterminator=line_end)
        writer.writerow(map(_guarded, header))
        writer.writerows([_guarded(row.get(heading, "")) for heading in header] for row in rows)


def _guarded(cell: str) -> str:
    """With a space, as importers would keep an apostrophe."""
    cell = " ".join(cell.split()) if cell[:1].isspace() or "\r" in cell else cell
    return f" {cell}" if spreadsheet_safe(cell) != cell and not cell.startswith("'") else cell


def attributes_in(products: Iterable[Product]) -> list[str]:
    return list(dict.fromkeys(name for product in products for name in product.attributes))


def code_of(text: str, joint: str = "_") -> str:
    """ASCII letters and digits. Text in another script gets a digest."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return joint.join(re.findall(r"[A-Za-z0-9]+", letters)) or f"x{_digest(text)}"


def codes_of(names: Iterable[str], taken: Iterable[str] = (), longest: int = 60) -> dict[str, str]:
    """A code for each name, in lower case and unlike any other."""
    used, codes = set(taken), {}
    for name in sorted(names):
        code = code_of(name).lower()[:longest]
        codes[name] = f"{code[: longest - 7]}_{_digest(name)}" if code in used else code
        used.add(codes[name])
    return codes


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:6]


def brand_and_gtin(product: Product, notes: CatalogNotes) -> tuple[str, str]:
    names = notes.identifiers.get(product.category, Identifiers())
    gtin = next((product.attributes[name] for name in names.gtins if name in product.attributes), "")
    return product.attributes.get(names.brand or "", ""), re.split(r"[,;| ]", gtin)[0]
