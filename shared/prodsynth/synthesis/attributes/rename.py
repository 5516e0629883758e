"""Rename an offer's pairs to the catalog's schema and drop the rest (section 4 of the paper)."""

from prodsynth.records import Claim, Offer, Record
from prodsynth.text.terms import pairs_of, plain

Targets = dict[str, float]  # catalog attribute -> score


class CorrespondenceModel(Record, frozen=True):
    accepted: dict[str, dict[str, dict[str, Targets]]]  # category -> merchant -> plain merchant name -> targets
    schemas: dict[str, tuple[str, ...]]  # category -> catalog attributes
    shared: dict[str, dict[str, Targets]] = {}  # category -> plain name -> what most merchants mean by it


class Renamer:
    def __init__(self, model: CorrespondenceModel) -> None:
        self._accepted = model.accepted
        self._usual: dict[str, dict[str, Targets]] = {category: {} for category in model.schemas}
        for category, attributes in model.schemas.items():
            for attribute in attributes:
                self._usual[category].setdefault(plain(attribute), {})[attribute] = 1.0
            self._usual[category].update(model.shared.get(category, {}))

    def __call__(self, offer: Offer, category: str) -> list[Claim]:
        """One claim for each pair and target, weighted by its score. A name new to a merchant has its usual meaning."""
        learned = self._accepted.get(category, {}).get(offer.merchant, {})
        usual = self._usual.get(category, {})
        claims = []
        for name, value in pairs_of(offer):
            key = plain(name)
            if targets := learned[key] if key in learned else usual.get(key):
                for attribute, score in targets.items():
                    claims.append(Claim(attribute, value, name, value, score))
        return claims
