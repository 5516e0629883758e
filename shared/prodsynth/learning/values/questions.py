"""Which of the catalog's yes/no questions a merchant's name asks.

A "yes" has no words of its own, and yeses go together: whatever has a timer tends to have a display. So agreement on
matched products does not show that a name means a flag, only that it makes the flag likely.
"""

from collections.abc import Iterable, Mapping

from prodsynth.learning.attributes.name_scores import best_scores
from prodsynth.learning.attributes.names import name_similarity
from prodsynth.records import Correspondence
from prodsynth.synthesis.values.forms import Form
from prodsynth.text.terms import plain

ANSWERS = ("yes", "no", "described")  # the conversions that take their meaning from the name
_CLOSE_RIVAL = 0.5  # of the best candidate's score
_ALIKE = 0.4


class Questions:
    def __init__(self, correspondences: Iterable[Correspondence], forms: Mapping[str, Form]) -> None:
        answers = [one for one in correspondences if _takes_an_answer(forms[one.catalog_attribute])]
        scores = best_scores(answers)
        spellings = {plain(one.merchant_attribute): one.merchant_attribute for one in answers}
        accepted = {(plain(one.merchant_attribute), one.catalog_attribute) for one in answers if one.accepted}
        self._asked = {(name, _clearly_best(spellings[name], own, forms)) for name, own in scores.items()} & accepted
        self._asking = {name for name, _ in self._asked}

    def asks(self, name: str, attribute: str) -> bool:
        """`name` is plain."""
        return (name, attribute) in self._asked or plain(attribute).removesuffix("s") in name

    def asks_another(self, name: str, attribute: str) -> bool:
        return name in self._asking and not self.asks(name, attribute)


def _takes_an_answer(form: Form) -> bool:
    return form.kind == "flag" or (form.kind == "number" and bool(form.spellings))


def _clearly_best(spelling: str, scores: Mapping[str, float], schema: Iterable[str]) -> str | None:
    """The best candidate, if it leads the others by its score or by its name."""
    best, *others = sorted(scores, key=lambda attribute: (-scores[attribute], attribute))
    if not (rivals := [one for one in others if scores[one] > _CLOSE_RIVAL * scores[best]]):
        return best
    own, *theirs = name_similarity([spelling], [best, *rivals], list(schema))[0]
    return best if own >= _ALIKE and own > max(theirs) else None
