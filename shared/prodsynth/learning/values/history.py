"""One category's matched history, indexed so that a reading can be checked against all products at once."""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.values.boilerplate import Boilerplate, clean_title
from prodsynth.synthesis.values.claims import TITLE
from prodsynth.synthesis.values.forms import Form
from prodsynth.synthesis.values.scanning import texts_by_name, words
from prodsynth.text.quantities import flag, quantities, repair, same_quantity, value_key
from prodsynth.text.terms import pairs_of, plain

Products = int  # a set of products, one bit each

_MAX_PRODUCTS = 1000
_MAX_REPEATS = 3  # offers of one merchant for one product


class History:
    def __init__(
        self,
        matched: Sequence[tuple[Offer, CatalogProduct]],
        forms: dict[str, Form],
        boilerplate: dict[str, Boilerplate],
    ) -> None:
        self.forms = forms
        by_id = {product.id: product for _, product in matched}
        sample = sorted(by_id, key=lambda id: hashlib.sha256(id.encode()).digest())[:_MAX_PRODUCTS]
        bits = {id: 1 << place for place, id in enumerate(sample)}
        self.products = [by_id[id] for id in sample]
        self.having: dict[str, Products] = defaultdict(int)
        self.columns: dict[str, dict[str, Products]] = defaultdict(lambda: defaultdict(int))
        for product in self.products:
            for attribute, value in product.attributes.items():
                self.having[attribute] |= bits[product.id]
                self.columns[attribute][repair(value)] |= bits[product.id]
        # plain source name -> text -> merchant -> products
        self.sources: dict[str, dict[str, dict[str, Products]]] = defaultdict(dict)
        repeats: Counter[tuple[str, str]] = Counter()
        for offer, product in sorted(matched, key=lambda match: match[0].ref):
            repeats[offer.merchant, product.id] += 1
            if product.id in bits and repeats[offer.merchant, product.id] <= _MAX_REPEATS:
                title = clean_title(offer.title, boilerplate.get(offer.merchant))
                for name, text in (*texts_by_name(pairs_of(offer)).items(), (TITLE, title)):
                    sellers = self.sources[plain(name)].setdefault(text, {})
                    sellers[offer.merchant] = sellers.get(offer.merchant, 0) | bits[product.id]
        self.agreeing = cache(self._agreeing)
        self._keyed = cache(self._keyed_column)

    def stating(self, name: str) -> Products:
        return union(products for sellers in self.sources.get(name, {}).values() for products in sellers.values())

    def first(self, products: Products) -> CatalogProduct:
        return self.products[(products & -products).bit_length() - 1]

    def _agreeing(self, attribute: str, value: str) -> Products:
        """The products whose value of the attribute says the same."""
        kind, column = self.forms[attribute].kind, self.columns[attribute]
        if kind == "flag" or (kind == "number" and not quantities(value)):
            return union(products for theirs, products in column.items() if flag(theirs) == flag(value))
        if kind == "number":
            ours = quantities(value)[: len(self.forms[attribute].bounds)]
            keyed = self._keyed(attribute)
            near = (pair for step in (-1, 0, 1) for pair in keyed.get(bucket(ours[0].amount) + step, ()))
            return union(products for theirs, products in near if all(map(same_quantity, ours, quantities(theirs))))
        if kind == "choice":  # a more general choice, such as "Red" for "Dark Red", is not wrong
            said = set(words(value))
            return union(products for theirs, products in column.items() if said <= set(words(theirs)))
        return union(products for _, products in self._keyed(attribute).get(value_key(value), ()))

    def _keyed_column(self, attribute: str) -> dict[int | str, list[tuple[str, Products]]]:
        keyed: dict[int | str, list[tuple[str, Products]]] = defaultdict(list)
        for value, products in self.columns[attribute].items():
            found = quantities(value) if self.forms[attribute].kind == "number" else ()
            keyed[bucket(found[0].amount) if found else value_key(value)].append((value, products))
        return keyed


def bucket(amount: float) -> int:
    """Close amounts fall in the same bucket or in neighbouring ones."""
    return round(math.log(abs(amount) + 1e-12) * 40)


def union(sets: Iterable[Products]) -> Products:
    together = 0
    for products in sets:
        together |= products
    return together
