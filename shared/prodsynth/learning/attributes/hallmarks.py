"""What gives an attribute away without any match: its very values, or its unit and range."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from prodsynth.learning.attributes.agreement import MIN_REFERENCE, lowest_hashes
from prodsynth.learning.attributes.facts import MAX_CHARACTERS, YES_NO, read
from prodsynth.learning.attributes.names import words_of
from prodsynth.learning.attributes.profiles import Profile
from prodsynth.records import CatalogProduct
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.quantities import quantities
from prodsynth.text.units import NO_UNIT

LEEWAY = 1.15  # by which an amount may lie outside the catalog's range


def fillers_of(catalog: Sequence[CatalogProduct]) -> list[CatalogProduct]:
    """Products of any category, whose values make up for a category that has few."""
    products = {product.id: product for product in catalog}
    return [products[product_id] for product_id in lowest_hashes(products, MIN_REFERENCE)]


class Hallmarks:
    def __init__(self, profile: Profile, products: Sequence[CatalogProduct], fillers: Sequence[CatalogProduct]) -> None:
        self._width = len(profile.attributes)
        self._holders: dict[tuple[str, ...], set[int]] = defaultdict(set)
        self._ranges: dict[str, dict[int, tuple[float, float]]] = defaultdict(dict)  # by dimension and column
        columns = {name: profile.attributes.index(leader) for name, leader in profile.leaders.items()}
        shown = [*products, *fillers] if len(products) < MIN_REFERENCE else products
        for name, value in {pair for product in shown for pair in product.attributes.items() if pair[0] in columns}:
            if measure := _measure(value):
                dimension, amount = measure
                low, high = self._ranges[dimension].get(columns[name], (amount, amount))
                self._ranges[dimension][columns[name]] = min(low, amount), max(high, amount)
            else:
                self._holders[words_of(value)].add(columns[name])

    def borne_by(self, sample: Mapping[str, int]) -> Floats:
        """For each attribute, the share of the sample that bears its hallmark."""
        known, measured = np.zeros(self._width), np.zeros(self._width)
        for value, offers in sample.items():
            if measure := _measure(value):
                dimension, amount = measure
                for column, (low, high) in self._ranges.get(dimension, {}).items():
                    measured[column] += offers * (low / LEEWAY <= amount <= high * LEEWAY)
            elif _is_telling(value):
                known[list(self._holders.get(words_of(value), ()))] += 1
        # One shared value may be chance.
        return np.asarray(known * (known > 1) / (len(sample) + 1) + measured / (sum(sample.values()) + 1))


def _measure(value: str) -> tuple[str, float] | None:
    """The dimension and amount of a value that is one quantity with a unit."""
    reading, found = read(value), quantities(value[:MAX_CHARACTERS])
    if len(reading.facts) == 1 and found and found[0].unit is not NO_UNIT and reading.kind == found[0].unit.dimension:
        return reading.kind, found[0].amount
    return None


def _is_telling(value: str) -> bool:
    """Any column may hold a yes or a small number."""
    reading = read(value)
    return bool(reading.facts) and reading.kind != YES_NO and not (len(value) <= 2 and value.isdigit())
