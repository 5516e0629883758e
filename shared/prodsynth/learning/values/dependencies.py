"""Learn which attribute decides which, as a paper format decides a width."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from prodsynth.learning.values.history import Products, union
from prodsynth.records import CatalogProduct
from prodsynth.synthesis.values.dependencies import Dependency
from prodsynth.text.quantities import value_key
from prodsynth.work.thinning import thinned

_MAX_PRODUCTS = 2_000
_MIN_USES = 5  # of a common value
_MIN_PRODUCTS = 50  # that have a common value of both
_MOST_LEFT = 0.25  # of the errors that guessing the commonest value makes
_MIN_GUESSES_WRONG = 0.15
_RARE = 0.1  # a pair's share, under which it is taken for the catalog's own errors

_Column = Mapping[str, Products]  # by a common value's key


def learn_dependencies(products: Sequence[CatalogProduct]) -> dict[str, Dependency]:
    having: dict[str, dict[str, Products]] = defaultdict(lambda: defaultdict(int))
    sample = thinned(products, _MAX_PRODUCTS)
    for place, product in enumerate(sample):
        for attribute, value in product.attributes.items():
            having[attribute][value_key(value)] |= 1 << place
    common = {
        attribute: {key: own for key, own in sorted(column.items()) if own.bit_count() >= _MIN_USES}
        for attribute, column in sorted(having.items())
    }
    common = {attribute: column for attribute, column in common.items() if len(column) > 1}
    dependencies = {}
    for attribute, column in common.items():
        gains = {other: _gain(column, deciding) for other, deciding in common.items() if other != attribute}
        if gains and gains[best := max(gains, key=gains.__getitem__)]:
            dependencies[attribute] = Dependency(best, _goes_with(column, common[best]), tuple(column))
    return dependencies


def _gain(column: _Column, deciding: _Column) -> int:
    """How many wrong guesses the deciding column saves. 0 unless that is most of them."""
    both = union(column.values()) & union(deciding.values())
    if (total := both.bit_count()) < _MIN_PRODUCTS:
        return 0
    blind, *informed = (max((some & own).bit_count() for own in column.values()) for some in (both, *deciding.values()))
    wrong, left = total - blind, total - sum(informed)
    return wrong - left if wrong >= _MIN_GUESSES_WRONG * total and left <= _MOST_LEFT * wrong else 0


def _goes_with(column: _Column, deciding: _Column) -> dict[str, tuple[str, ...]]:
    having = union(column.values())
    return {
        key: tuple(value for value, own in column.items() if (some & own).bit_count() >= _RARE * count)
        for key, some in deciding.items()
        if (count := (some & having).bit_count()) >= _MIN_USES
    }
