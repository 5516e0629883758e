"""Put one offer in the catalog's terms: category, attributes and keys."""

from msgspec.structs import replace

from prodsynth.model import Model
from prodsynth.records import Offer, ReconciledOffer
from prodsynth.synthesis.categories import Categorizer
from prodsynth.synthesis.correspondences import Renamer
from prodsynth.synthesis.identify import KeyFinder
from prodsynth.synthesis.values import ValueReader

NO_CATEGORY = "no category clearly fits the title"


class Reconciler:
    """The result depends on the offer and the model alone, so offers can arrive in any order."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._categorize = Categorizer(model.categories)
        self._rename = Renamer(model.correspondences)
        self._find_keys = KeyFinder(model.keys)
        self._read_values = ValueReader(model.values)

    def __call__(self, offer: Offer) -> ReconciledOffer:
        match = self._model.matches.get(offer.merchant, {}).get(offer.id)
        category = self._model.product_categories[match] if match else self._categorize(offer)
        renamed = self._rename(offer, category) if category else []
        identity = self._find_keys(offer, category, renamed, match)
        if identity.product_id and (known := self._model.product_categories[identity.product_id]) != category:
            category, renamed = known, self._rename(offer, known)
            identity = self._find_keys(offer, category, renamed, identity.product_id)
        listed = ReconciledOffer(
            merchant=offer.merchant,
            id=offer.id,
            title=offer.title,
            url=offer.url,
            price=offer.price,
            currency=offer.currency,
            image=offer.image,
            category=category,
            page_problem=offer.page_problem,
            clean_title=self._read_values.title(offer),
        )
        if category is None:
            return replace(listed, reason=NO_CATEGORY)
        claims = self._read_values(offer, category, [*renamed, *identity.claims])
        return replace(listed, claims=claims, keys=identity.keys, traits=identity.traits, reason=identity.reason)
