"""How often a merchant's values agree with the catalog's on the same product, and how often chance would."""

import heapq
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from prodsynth.learning.attributes.facts import WORDS, YES_NO, Cells, read
from prodsynth.learning.examples import Example
from prodsynth.records import CatalogProduct
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.quantities import flag
from prodsynth.text.terms import pairs_of, plain

MAX_PRODUCTS = 120  # for each name; more would not change a verdict
MIN_REFERENCE = 30  # products from which chance is estimated
MAX_REFERENCE = 400
MAX_TALLIES = 16  # for each name


class Tally(NamedTuple):
    """Sums over the products for which both sides state a value, so that tallies can be pooled."""

    products: float
    agreed: float  # one value's facts are among the other's
    chance: float  # the same, had the products been shuffled
    covered: float  # the share of the merchant's facts that the catalog's value has
    associated: float  # the two sort products into the same groups, whatever their words


Tallies = dict[str, dict[str, Tally]]  # plain merchant name -> catalog attribute


def lowest_hashes(ids: Iterable[str], count: int) -> list[str]:
    """A sample that is the same in any order of arrival."""
    return heapq.nsmallest(count, ids, key=lambda one: (zlib.crc32(one.encode()), one))


def tally(examples: Sequence[Example], products: Mapping[str, CatalogProduct]) -> tuple[Tallies, dict[str, int]]:
    """Each name's best tallies, and the number of products behind them."""
    matched = lowest_hashes({example.product_id for example in examples if example.product_id}, MAX_REFERENCE)
    if not matched:
        return {}, {}
    reference = list(dict.fromkeys(matched + lowest_hashes(products, MIN_REFERENCE)))[
        : max(len(matched), MIN_REFERENCE)
    ]
    if not any(products[product_id].attributes for product_id in reference):
        return {}, {}
    table = _Table([products[product_id] for product_id in reference])
    stated = _stated(examples, {product_id: row for row, product_id in enumerate(matched)})
    tallies = {name: found for name, values in stated.items() if (found := table.compare(values))}
    return tallies, {name: len(values) for name, values in stated.items()}


def _stated(examples: Sequence[Example], rows: Mapping[str, int]) -> dict[str, dict[int, str]]:
    """For each name and product, the merchant's commonest value: a repeated offer is no new evidence."""
    seen: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for example in examples:
        if example.product_id is not None and example.product_id in rows:
            for name, value in values_by_name(example).items():
                seen[name][rows[example.product_id]].append(value)
    return {
        name: {
            row: max(sorted(set(values)), key=values.count) for row, values in sorted(seen[name].items())[:MAX_PRODUCTS]
        }
        for name in sorted(seen)
    }


def values_by_name(example: Example) -> dict[str, str]:
    """An offer's values under each plain name, joined."""
    values: dict[str, str] = {}
    for spelling, value in pairs_of(example.offer):
        name = plain(spelling)
        values[name] = f"{values[name]}; {value}" if name in values else value
    return values


class _Table:
    """Products (rows) by attributes (columns). A yes/no attribute also has a column in which silence is a no."""

    def __init__(self, products: Sequence[CatalogProduct]) -> None:
        self._attributes: list[str] = []
        columns: list[list[str | None]] = []
        for attribute in sorted({attribute for product in products for attribute in product.attributes}):
            values = [product.attributes.get(attribute) for product in products]
            self._attributes.append(attribute)
            columns.append(values)
            if None in values and all(value is None or flag(value) is not None for value in values):
                self._attributes.append(attribute)
                columns.append([value or "no" for value in values])
        counts = [Counter(value for value in column if value is not None) for column in columns]
        self._cells = Cells(counts)
        self._cell_of = np.empty((len(products), len(columns)), np.intp)
        for place, (column, start) in enumerate(zip(columns, self._cells.starts, strict=True)):
            numbers = {value: start + number for number, value in enumerate(counts[place])}
            self._cell_of[:, place] = [-1 if value is None else numbers[value] for value in column]
        self._binary = np.array([read(count.most_common(1)[0][0]).kind == YES_NO for count in counts])
        self._worded = np.array([read(count.most_common(1)[0][0]).kind == WORDS for count in counts])

    def compare(self, stated: Mapping[int, str]) -> dict[str, Tally]:
        stated = {row: value for row, value in stated.items() if read(value).facts}
        if not stated:
            return {}
        numbers = {value: number for number, value in enumerate(dict.fromkeys(stated.values()))}
        said = np.array([numbers[value] for value in stated.values()])
        cells = self._cell_of[list(stated)]
        both = cells >= 0
        products = both.sum(axis=0)
        agreed, chance, covered = self._agreement(list(numbers), said, cells)
        associated = np.zeros(len(products))
        if 1 < len(numbers) <= len(said) / 3 and read(next(iter(numbers))).kind == WORDS:
            associated = self._association(said, cells) * self._worded * products
        merit = (agreed - chance) / (products - chance + 2) + (0.5 * agreed + 0.5 * associated) / (products + 2)
        merit *= np.where(self._binary, 0.6, 1)  # or yes/no columns would crowd out the rest
        tallies: dict[str, Tally] = {}
        for column in np.argsort(-merit.round(6), kind="stable")[:MAX_TALLIES]:
            if merit[column] > 0.02:
                sums = (round(float(one[column]), 2) for one in (products, agreed, chance, covered, associated))
                tallies.setdefault(self._attributes[column], Tally(*sums))
        return tallies

    def _agreement(self, values: Sequence[str], said: NDArray[np.intp], cells: NDArray[np.intp]) -> tuple[Floats, ...]:
        """For each column: agreed, chance and covered. Each product has a value in `said` and a row of `cells`."""
        both, width, count = cells >= 0, len(self._cells.sizes), cells.shape[1]
        rows, hit, shared, sizes = self._cells.shared(values)
        overlap, columns = shared / np.minimum(sizes[rows], self._cells.sizes[hit]), self._cells.column_of[hit]
        # How often each value meets each cell on one product, and each column on any.
        met = np.sort((said[:, None] * width + cells)[both])
        times = np.searchsorted(met, rows * width + hit, "right") - np.searchsorted(met, rows * width + hit)
        stated = np.bincount((said[:, None] * count + np.arange(count))[both], minlength=len(values) * count)

        def total(amounts: Floats) -> Floats:
            return np.asarray(np.bincount(columns, amounts, count), float)

        chance = total(overlap * self._cells.shares[hit] * stated[rows * count + columns])
        # A merchant that always says yes tells nothing, so for yes/no, chance comes from these very products.
        shuffled = total(overlap * np.bincount(said)[rows] / len(said) * np.bincount(cells[both], minlength=width)[hit])
        chance = np.where(self._binary, np.maximum(chance, shuffled), chance)
        return total(overlap * times), chance, total(shared / sizes[rows] * times)

    def _association(self, said: NDArray[np.intp], cells: NDArray[np.intp]) -> Floats:
        """The adjusted Rand index with each column, which also sees a translated vocabulary."""
        width, starts, both = len(self._cells.sizes), self._cells.starts, cells >= 0
        pairings = (said[:, None] * width + cells)[both]
        joint = np.bincount(pairings, minlength=(said.max() + 1) * width).reshape(-1, width)

        def pairs(counts: NDArray[np.intp]) -> Floats:
            return np.asarray(counts * (counts - 1) / 2)

        together = np.add.reduceat(pairs(joint).sum(axis=0), starts)
        theirs = pairs(np.add.reduceat(joint, starts, axis=1)).sum(axis=0)
        ours = np.add.reduceat(pairs(joint.sum(axis=0)), starts)
        expected = theirs * ours / np.maximum(pairs(both.sum(axis=0)), 1)
        return np.asarray(np.clip((together - expected) / ((theirs + ours) / 2 - expected + 5), 0, 1))
