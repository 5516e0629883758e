"""A run's output against the generator's truth. It shows that a fast run is still right, not how good it is."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec
from generate import TrueGroup, read_truth
from invented import UNITS

Ref = tuple[str, str]

FACTORS = {unit.lower(): (dimension, factor) for dimension, units in UNITS.items() for unit, factor in units}
QUANTITY = re.compile(r"([\d.]+) ?([a-z]+)")


@dataclass
class Tally:
    right: int = 0
    found: int = 0
    true: int = 0

    def __str__(self) -> str:
        return f"precision {self.right / max(self.found, 1):.3f}, recall {self.right / max(self.true, 1):.3f}"


def same_value(found: str, true: str) -> bool:
    found, true = found.lower().replace("-", ""), true.lower().replace("-", "")
    one, other = QUANTITY.fullmatch(found), QUANTITY.fullmatch(true)
    if one and other and one[2] in FACTORS and other[2] in FACTORS:
        (dimension, factor), (true_dimension, true_factor) = FACTORS[one[2]], FACTORS[other[2]]
        close = math.isclose(float(one[1]) / factor, float(other[1]) / true_factor, rel_tol=0.01)
        return close and dimension == true_dimension
    return found.lstrip("0") == true.lstrip("0")  # a GTIN may be padded


def quality_of(case: Path, out: Path) -> dict[str, Tally]:
    placed: dict[Ref, str] = {
        (row["merchant"], row["id"]): row["product_id"] for row in _records(out / "offers.jsonl") if row["product_id"]
    }
    products = {row["id"]: row["attributes"] for row in _records(out / "products.jsonl")}
    with (out / "correspondences.csv").open(newline="", encoding="utf-8") as file:
        accepted = {
            (row["merchant"], row["category"], row["merchant_attribute"].lower(), row["catalog_attribute"].lower())
            for row in csv.DictReader(file)
            if row["accepted"] == "true"
        }
    names, pairs, values = Tally(found=len(accepted)), Tally(found=_pairs(Counter(placed.values()))), Tally()
    for truth in read_truth(case):
        if isinstance(truth, TrueGroup):
            names.true += len(truth.meanings)
            names.right += sum(
                (truth.merchant, truth.category, own.lower(), meant.lower()) in accepted
                for own, meant in truth.meanings.items()
            )
            continue
        product_ids = Counter(placed[ref] for ref in truth.offers if ref in placed)
        pairs.true += math.comb(len(truth.offers), 2)
        pairs.right += _pairs(product_ids)
        if not truth.in_catalog:
            found = products.get(product_ids.most_common(1)[0][0], {}) if product_ids else {}
            values.true += len(truth.item.attributes)
            values.found += len(found)
            values.right += sum(same_value(text, truth.item.attributes.get(name, "")) for name, text in found.items())
    return {"correspondences": names, "pairs of offers in one product": pairs, "values of new products": values}


def _pairs(sizes: Counter[str]) -> int:
    return sum(math.comb(size, 2) for size in sizes.values())


def _records(path: Path) -> Iterator[Any]:
    with path.open("rb") as lines:
        yield from map(msgspec.json.decode, lines)
