"""A category's attributes as the default matcher sees them, and how well a sample of values fits each."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from prodsynth.learning.attributes.agreement import lowest_hashes
from prodsynth.learning.attributes.facts import CODE, NUMBER, PROSE, WORDS, YES_NO, Cells, read
from prodsynth.learning.attributes.names import name_similarity
from prodsynth.records import CatalogProduct
from prodsynth.synthesis.classifier import Floats

MAX_VALUES = 40  # of an attribute, the commonest
_TEXT = (YES_NO, CODE, WORDS, PROSE)
_KINSHIP = {(WORDS, PROSE): 0.7, (CODE, WORDS): 0.4, (CODE, NUMBER): 0.3, (NUMBER, YES_NO): 0.5}


class Profile:
    """Names that are spellings of one attribute are merged under the commonest."""

    def __init__(self, products: Sequence[CatalogProduct]) -> None:
        self.leaders = _leaders(products)  # every catalog name -> its commonest spelling
        self.attributes = sorted(set(self.leaders.values()))
        columns: dict[str, Counter[str]] = {attribute: Counter() for attribute in self.attributes}
        for product in products:
            for attribute, value in product.attributes.items():
                columns[self.leaders[attribute]][value] += 1
        self.filled = np.array([column.total() / len(products) for column in columns.values()])
        self._columns = [_commonest(column) for column in columns.values()]
        self._cells = Cells(self._columns)
        self._kinship: dict[str, Floats] = {}

    def fit(self, sample: Mapping[str, int]) -> tuple[Floats, Floats]:
        """For each attribute, from 0 to 1: whether it has the sample's values, and whether it has their kind."""
        values = [value for value in sample if read(value).facts]
        if not values:
            return np.zeros(len(self.attributes)), np.full(len(self.attributes), 0.5)
        weights = np.array([[sample[value]] for value in values]) / sum(sample[value] for value in values)
        rows, cells, shared, sizes = self._cells.shared(values)
        alike, columns = shared / np.sqrt(sizes[rows] * self._cells.sizes[cells]), self._cells.column_of
        by_value, by_cell = np.zeros((len(values), len(self.attributes))), np.zeros(len(columns))
        np.maximum.at(by_value, (rows, columns[cells]), alike)
        np.maximum.at(by_cell, cells, alike)
        known = (weights * by_value).sum(axis=0)
        typical = np.add.reduceat(by_cell * self._cells.shares, self._cells.starts)
        kinds = (weights * [self._kin(read(value).kind) for value in values]).sum(axis=0)
        return np.sqrt(known * typical), kinds

    def _kin(self, kind: str) -> Floats:
        if kind not in self._kinship:
            self._kinship[kind] = np.array(
                [
                    sum(count * _kinship(kind, read(value).kind) for value, count in column.items())
                    / sum(column.values())
                    for column in self._columns
                ]
            )
        return self._kinship[kind]


def _kinship(one: str, other: str) -> float:
    if one == other:
        return 1.0
    if NUMBER in (one, other) and one not in _TEXT and other not in _TEXT:
        return 0.7
    return _KINSHIP.get((one, other)) or _KINSHIP.get((other, one), 0.0)


def _commonest(column: Counter[str]) -> dict[str, int]:
    values = sorted(lowest_hashes(column, len(column)), key=lambda value: -column[value])
    return {value: column[value] for value in values[:MAX_VALUES]}


def _leaders(products: Sequence[CatalogProduct]) -> dict[str, str]:
    """Two names are one attribute if they are alike, hold the same values and never share a product."""
    holders: dict[str, set[int]] = {}
    for number, product in enumerate(products):
        for attribute in product.attributes:
            holders.setdefault(attribute, set()).add(number)
    names = sorted(holders, key=lambda name: (-len(holders[name]), name))
    leaders = {name: name for name in names}

    def values(name: str) -> set[str]:
        return {products[number].attributes[name] for number in holders[name]}

    for later, earlier in np.argwhere(np.tril(name_similarity(names, names, names) >= 0.8, -1)).tolist():
        name, leader = names[later], names[earlier]
        if leaders[name] != name or leaders[leader] != leader or holders[name] & holders[leader]:
            continue
        expected_together = len(holders[name]) * len(holders[leader]) / len(products)
        if expected_together >= 5 and any(read(value).kind != YES_NO for value in values(name) & values(leader)):
            leaders[name] = leader
    return leaders
