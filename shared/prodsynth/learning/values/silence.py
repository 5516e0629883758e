"""What the catalog's empty cells say against a reading.

A reading is measured on the products that have the attribute, and can be right on all of them and still wrong: a
tool's maker names its battery system only if it has a battery. The catalog then leaves the cell empty far more often
than it does where a merchant states the attribute itself.
"""

from collections.abc import Iterable

from prodsynth.learning.attributes.name_scores import best_scores
from prodsynth.learning.values.history import History, Products
from prodsynth.records import Correspondence
from prodsynth.synthesis.values.parts import PART

_MIN_PRODUCTS = 10
_TIED = 0.01  # of a name's best score
_MIN_FILLED = 0.5  # of the share that is filled where the attribute itself is stated


class Silence:
    def __init__(self, history: History, correspondences: Iterable[Correspondence]) -> None:
        self._history = history
        scores = best_scores(one for one in correspondences if one.accepted)
        self._chief = {
            name: {attribute for attribute, score in own.items() if score >= max(own.values()) - _TIED}
            for name, own in scores.items()
        }
        self._usual: dict[str, float] = {}  # the share that is filled under the attribute's own best name
        for name, attributes in self._chief.items():
            stating = history.stating(name)
            for attribute in attributes if stating.bit_count() >= _MIN_PRODUCTS else ():
                self._usual[attribute] = max(self._usual.get(attribute, 0), self._filled(attribute, stating))

    def speaks_against(self, name: str, attribute: str, given_to: Products) -> bool:
        """`given_to` are the products for which the reading of the name gives a value."""
        if self._history.forms[attribute].kind == "flag":
            return False
        attribute = attribute.partition(PART)[0]
        if attribute in self._chief.get(name, ()) or given_to.bit_count() < _MIN_PRODUCTS:
            return False
        # A title may be the only source there is, but a name that means something else has to earn it.
        usual = self._usual.get(attribute, float(name in self._chief))
        return self._filled(attribute, given_to) < _MIN_FILLED * usual

    def _filled(self, attribute: str, products: Products) -> float:
        return (products & self._history.having[attribute]).bit_count() / products.bit_count()
