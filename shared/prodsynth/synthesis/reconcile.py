"""Put one offer in the catalog's terms: category, attributes and keys."""

from collections import defaultdict
from collections.abc import Container, Sequence

from msgspec.structs import replace

from prodsynth.records import SIGNAL, Claim, Offer, ReconciledOffer
from prodsynth.synthesis.attributes.rename import Renamer
from prodsynth.synthesis.categories.categorize import Categorizer
from prodsynth.synthesis.corrections import Move, mark_of
from prodsynth.synthesis.identity.identify import Identity, KeyFinder
from prodsynth.synthesis.identity.ids import NEW_PREFIX, new_product_id
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, FACTS, GTIN_PREFIX, values_key
from prodsynth.synthesis.identity.similarity.matching import ACCESSORY, AMBIGUOUS, NO_KEY, CatalogMatcher
from prodsynth.synthesis.identity.similarity.profiles import Read, profile_of
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.values.claims import ValueReader
from prodsynth.text.terms import plain

NO_CATEGORY = "no category clearly fits the title"


class Reconciler:
    """The result depends on the offer and the model alone, so offers can arrive in any order."""

    def __init__(self, model: Model, hidden: Container[str] = ()) -> None:
        """`hidden` are catalog products that no offer may resemble."""
        self._model = model
        self._categorize = Categorizer(model.categories)
        self._rename = Renamer(model.correspondences)
        self._find_keys = KeyFinder(model.keys)
        self._read_values = ValueReader(model.values)
        self._match = model.matching and CatalogMatcher(model.matching, self._find_keys.facts.get, hidden)
        self._false_keys: dict[tuple[str, str | None], set[str]] = defaultdict(set)
        for label in model.values.labels:
            keys = model.keys.attributes[label.category]
            if not label.accepted and label.catalog_attribute in (*keys.codes[:1], *keys.gtins):
                self._false_keys[label.merchant, label.category].add(plain(label.merchant_attribute))

    def __call__(self, offer: Offer) -> ReconciledOffer:
        read = self.read(offer)
        if (move := self._move_of(read)) is None:
            return self.match(read)
        if move.category not in ("", read.listed.category):
            read = self.read(offer, category=move.category)
        found = self.match(read)
        if move.key in ("", *found.keys[:1]):
            return found
        if move.adopted:  # its own keys bring the product's other offers along
            return replace(
                found, keys=(move.key, *(key for key in found.keys if CATALOG_PREFIX not in key)), reason=None
            )
        return replace(found, keys=(move.key,), traits={}, profile=None, reason=None, pins={})

    def _move_of(self, read: Read) -> Move | None:
        offer, keys, corrections = read.sent, read.identity.keys, self._model.corrections
        if offer.id in corrections.placements.get(offer.merchant, ()):
            return None
        own = (key for key in keys if not key.startswith(CATALOG_PREFIX))
        ids = [new_product_id(key) for at, key in enumerate(own) if not at or key.startswith(GTIN_PREFIX)]
        names = [mark_of(offer.merchant, offer.id, offer.title)] if corrections.moves else []
        names += [] if read.identity.product_id else ids
        move = next(filter(None, map(corrections.moves.get, names)), None) or self._adoption_by(ids)
        # Of two adopted products it stays with its own, but a product that was in the catalog anyway comes first.
        fits_another = not (read.identity.product_id or NEW_PREFIX).startswith(NEW_PREFIX)
        return None if move and move.adopted and fits_another else move

    def _adoption_by(self, ids: Sequence[str]) -> Move | None:
        """An exported product keeps its id in the catalog, and that id tells which key it had."""
        categories = self._model.product_categories
        known = next((one for one in ids if one in categories), None)
        return Move(CATALOG_PREFIX + known, categories[known], adopted=True) if known else None

    def read(self, offer: Offer, *, afresh: bool = False, category: str | None = None) -> Read:
        """With `afresh`, only the category is taken from the offer's past match. A given `category` is final."""
        match = self._model.matches.get(offer.merchant, {}).get(offer.id)
        placement = self._model.corrections.placements.get(offer.merchant, {}).get(offer.id)
        is_fixed = bool(placement or category)
        if not category:
            category = self._model.product_categories[match] if match else self._categorize(offer)
        category = placement.category if placement else category
        renamed = self._rename(offer, category) if category else []
        identity = self._find_keys(
            self._without_false_keys(offer, category), category, renamed, None if afresh else match
        )
        if (
            not is_fixed
            and identity.product_id
            and (known := self._model.product_categories[identity.product_id]) != category
        ):
            category, renamed = known, self._rename(offer, known)
            identity = self._find_keys(offer, category, renamed, identity.product_id)
        claims = self._read_values(offer, category, [*renamed, *identity.claims]) if category else ()
        if category and not identity.product_id:
            identity = self._with_values_key(identity, category, claims)
        listed = ReconciledOffer(
            merchant=offer.merchant,
            id=offer.id,
            title=offer.title,
            url=offer.url,
            price=offer.price,
            currency=offer.currency,
            image=offer.image,
            category=category,
            claims=claims,
            page_problem=offer.page_problem,
            clean_title=self._read_values.title(offer),
            stamp=self._model.fusion.stamp,
        )
        return Read(offer, listed, identity)

    def match(self, read: Read) -> ReconciledOffer:
        offer, identity = read.listed, read.identity
        if offer.category is None:
            return replace(offer, reason=NO_CATEGORY)
        offer = replace(offer, keys=identity.keys, traits=identity.traits)
        if placement := self._model.corrections.placements.get(offer.merchant, {}).get(offer.id):
            offer = replace(offer, keys=placement.keys, traits=placement.traits)
            if not placement.leads:
                return self._with_pins(offer)  # with no profile, so that no score moves it
            identity = identity._replace(fitting=())
        if self._match:
            offer = self._match(offer, profile_of(read, self._match.vocabulary), identity.fitting)
        elif not offer.keys or (len(identity.fitting) > 1 and not offer.keys[0].startswith(GTIN_PREFIX)):
            reason = AMBIGUOUS if offer.keys else ACCESSORY if identity.accessory else NO_KEY
            offer = replace(offer, keys=(), traits={}, reason=reason)
        return self._with_pins(offer)

    def _with_values_key(self, identity: Identity, category: str, claims: Sequence[Claim]) -> Identity:
        """What the user has named as identifying comes before any other key."""
        names = self._model.keys.attributes[category].together
        if not (
            key := values_key(names, {claim.attribute: claim.value for claim in claims if claim.conversion != SIGNAL})
        ):
            return identity
        fitting = self._model.keys.products.get(key, ())
        known = [CATALOG_PREFIX + fitting[0]] if len(fitting) == 1 else []
        traits = identity.traits | {FACTS: f"{key} {identity.traits.get(FACTS, '')}".strip()}
        return identity._replace(keys=(*known, key, *identity.keys), fitting=fitting, traits=traits)

    def _with_pins(self, offer: ReconciledOffer) -> ReconciledOffer:
        if not (pins := self._model.corrections.pins) or not offer.keys:
            return offer
        return replace(offer, pins=pins.get(new_product_id(offer.keys[0]), {}))

    def _without_false_keys(self, offer: Offer, category: str | None) -> Offer:
        """An attribute that was rejected as a part number or GTIN must not join offers either."""
        if not (names := self._false_keys.get((offer.merchant, category))):
            return offer
        pairs = tuple(pair for pair in offer.attributes if plain(pair[0]) not in names)
        return replace(offer, attributes=pairs, **dict.fromkeys(names & {"mpn", "gtin"}))
