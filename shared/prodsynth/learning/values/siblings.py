"""Learn which of a category's numbers are usually different, so that one statement cannot give both."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

from prodsynth.records import CatalogProduct
from prodsynth.synthesis.values.forms import Form
from prodsynth.synthesis.values.siblings import Siblings
from prodsynth.text.quantities import quantities, same_quantity
from prodsynth.work.thinning import thinned

_MAX_PRODUCTS = 500
_MIN_PRODUCTS = 5  # that have both
_USUALLY = 0.75


def learn_siblings(products: Sequence[CatalogProduct], forms: Mapping[str, Form]) -> dict[str, Siblings]:
    sample = thinned(products, _MAX_PRODUCTS)
    filled = Counter(name for product in sample for name in product.attributes)
    both: Counter[tuple[str, str]] = Counter()
    equal: Counter[tuple[str, str]] = Counter()
    for product in sample:
        measures = defaultdict(list)
        for name, value in sorted(product.attributes.items()):
            if forms[name].kind == "number" and (found := quantities(value)):
                measures[found[0].unit.dimension, len(forms[name].bounds)].append((name, found))
        for alike in measures.values():
            for (one, ours), (other, theirs) in combinations(alike, 2):
                both[one, other] += 1
                equal[one, other] += all(map(same_quantity, ours, theirs))
    apart: dict[str, list[str]] = defaultdict(list)
    for (one, other), count in sorted(both.items()):
        if count >= _MIN_PRODUCTS and equal[one, other] < _USUALLY * count:
            apart[one].append(other)
            apart[other].append(one)
    return {name: Siblings(round(filled[name] / len(sample), 2), tuple(others)) for name, others in apart.items()}
