"""Learn what the catalog's values look like."""

from collections.abc import Sequence

from prodsynth.learning.schema import columns_by_category
from prodsynth.records import CatalogProduct
from prodsynth.synthesis.values import ValueModel


def learn_values(catalog: Sequence[CatalogProduct]) -> ValueModel:
    longest = {
        category: {attribute: max(map(len, values)) for attribute, values in columns.items()}
        for category, columns in columns_by_category(catalog).items()
    }
    return ValueModel(longest)
