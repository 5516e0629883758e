"""Put one offer in the catalog's terms: category, attributes and keys."""

from collections import defaultdict

from msgspec.structs import replace

from prodsynth.records import Offer, ReconciledOffer
from prodsynth.synthesis.attributes.rename import Renamer
from prodsynth.synthesis.categories.categorize import Categorizer
from prodsynth.synthesis.cluster import new_product_id
from prodsynth.synthesis.identity.identify import KeyFinder
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.values.claims import ValueReader
from prodsynth.text.terms import plain

NO_CATEGORY = "no category clearly fits the title"


class Reconciler:
    """The result depends on the offer and the model alone, so offers can arrive in any order."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._categorize = Categorizer(model.categories)
        self._rename = Renamer(model.correspondences)
        self._find_keys = KeyFinder(model.keys)
        self._read_values = ValueReader(model.values)
        self._false_keys: dict[tuple[str, str | None], set[str]] = defaultdict(set)
        for label in model.values.labels:
            keys = model.keys.attributes[label.category]
            if not label.accepted and label.catalog_attribute in (*keys.codes[:1], *keys.gtins):
                self._false_keys[label.merchant, label.category].add(plain(label.merchant_attribute))

    def __call__(self, offer: Offer) -> ReconciledOffer:
        match = self._model.matches.get(offer.merchant, {}).get(offer.id)
        category = self._model.product_categories[match] if match else self._categorize(offer)
        if placement := self._model.corrections.placements.get(offer.merchant, {}).get(offer.id):
            category = placement.category
        renamed = self._rename(offer, category) if category else []
        identity = self._find_keys(self._without_false_keys(offer, category), category, renamed, match)
        if placement:
            identity = identity._replace(keys=placement.keys, traits=placement.traits, reason=None)
        elif identity.product_id and (known := self._model.product_categories[identity.product_id]) != category:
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
        pins = self._model.corrections.pins
        pinned = pins.get(new_product_id(identity.keys[0]), {}) if pins and identity.keys else {}
        return replace(
            listed, claims=claims, keys=identity.keys, traits=identity.traits, reason=identity.reason, pins=pinned
        )

    def _without_false_keys(self, offer: Offer, category: str | None) -> Offer:
        """An attribute that was rejected as a part number or GTIN must not join offers either."""
        if not (names := self._false_keys.get((offer.merchant, category))):
            return offer
        pairs = tuple(pair for pair in offer.attributes if plain(pair[0]) not in names)
        return replace(offer, attributes=pairs, **dict.fromkeys(names & {"mpn", "gtin"}))
