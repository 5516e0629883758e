"""Give an offer its profile, and find the catalog products that it resembles."""

import hashlib
import math
from collections.abc import Callable, Container
from functools import lru_cache

from msgspec import json
from msgspec.structs import replace

from prodsynth.records import OfferRef, Profile, ReconciledOffer, Record
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, FACTS, GTIN_PREFIX, TEXT_PREFIX, conflict
from prodsynth.synthesis.identity.similarity.catalog_index import CatalogIndex, NearestProducts
from prodsynth.synthesis.identity.similarity.comparison import Side, cosine
from prodsynth.synthesis.identity.similarity.links import MIN_LINK
from prodsynth.synthesis.identity.similarity.profiles import blocking_keys
from prodsynth.synthesis.identity.similarity.scorer import PairScorer, ScorerModel

NO_KEY = "no usable GTIN, part number or model"
NO_NAME = f"{NO_KEY}, and a title that names no particular product"
ACCESSORY = "an accessory for another product, with no GTIN or part number of its own"
AMBIGUOUS = "its part number or model fits several catalog products"

NEAREST = 10
MAX_RESEMBLED = 3
SURE = 0.95  # from here an offer with no identifier is the catalog product, whatever other offers say


class MatchModel(Record, frozen=True):
    scorer: ScorerModel
    catalog: CatalogIndex
    copies_differ: bool = False  # offers that are alike in every word are often different products
    named_by_title: tuple[str, ...] = ()  # categories in which offers with one title are one product


class CatalogMatcher:
    def __init__(
        self, model: MatchModel, facts_of: Callable[[str], list[str] | None], hidden: Container[str] = ()
    ) -> None:
        self._hidden = hidden
        self._model = model
        self._facts_of = facts_of
        self._score = PairScorer(model.scorer)
        self.vocabulary = model.scorer.vocabulary
        self._nearest = NearestProducts(model.catalog)
        self._places = {product_id: place for place, product_id in enumerate(model.catalog.ids)}
        self._side = lru_cache(maxsize=1 << 12)(lambda place: self._score.side(model.catalog.profiles[place]))
        self._named_by_title = set(model.named_by_title)
        self._generic = {category: set(words) for category, words in model.scorer.vocabulary.generic.items()}

    def __call__(self, offer: ReconciledOffer, profile: Profile, fitting: tuple[str, ...]) -> ReconciledOffer:
        """`fitting` are the catalog products that its identifiers name."""
        keys, traits, resembles = offer.keys, offer.traits, {}
        if not keys and profile.accessory:
            return replace(offer, reason=ACCESSORY)
        if not keys and not profile.codes and self._generic.get(profile.category, set()) >= set(profile.title.split()):
            return replace(offer, reason=NO_NAME)
        if not (keys and keys[0].startswith(CATALOG_PREFIX)):
            resembles = self._resembled(profile, fitting, traits.get(FACTS, "").split())
            if best := _clear_best(resembles, 0.5 if fitting else SURE if not keys else 2):
                keys, resembles = (CATALOG_PREFIX + best, *keys), {}
            elif fitting and not keys[0].startswith(GTIN_PREFIX):
                return replace(offer, keys=(), traits={}, reason=AMBIGUOUS)
            traits = traits | {CATALOG_PREFIX + one: " ".join(own) for one in resembles if (own := self._facts_of(one))}
        blocking = blocking_keys(profile, self.vocabulary)
        profile = replace(profile, blocking_keys=blocking, resembles=resembles, stamp=self._model.scorer.stamp)
        return replace(
            offer,
            keys=keys or (self._text_key(profile, offer.ref),),
            traits=traits,
            profile=profile,
        )

    def _text_key(self, profile: Profile, ref: OfferRef) -> str:
        """Offers that need not or cannot be told apart are one block, however many they are."""
        if profile.category in self._named_by_title:
            shared: object = naming_of(profile), profile.codes
        else:
            shared = ref if self._model.copies_differ else wording_of(profile)
        return TEXT_PREFIX + hashlib.blake2b(json.encode(shared, order="deterministic"), digest_size=10).hexdigest()

    def _candidates(self, side: Side, fitting: tuple[str, ...]) -> dict[str, Side]:
        """The catalog products worth scoring, by id."""
        places = [self._places[one] for one in fitting[:NEAREST]] or self._nearest(side.profile, NEAREST)
        ids = self._model.catalog.ids
        sides = ((ids[place], self._side(place)) for place in places if ids[place] not in self._hidden)
        return {
            one: other
            for one, other in sides
            if fitting or self._score.is_worth_scoring(side, other, cosine(side, other))
        }

    def _resembled(self, profile: Profile, fitting: tuple[str, ...], facts: list[str]) -> dict[str, float]:
        side = self._score.side(profile)
        candidates = self._candidates(side, fitting)
        candidates = {one: it for one, it in candidates.items() if not conflict(facts, self._facts_of(one) or ())}
        chances = self._score((side, other) for other in candidates.values()) if candidates else []
        total = max(math.fsum(chances), 1)  # it is at most one of them
        chances = [round(chance / total, 3) for chance in chances]
        ranked = sorted(zip(candidates, chances, strict=True), key=lambda pair: (-pair[1], pair[0]))
        return {one: chance for one, chance in ranked[:MAX_RESEMBLED] if chance >= MIN_LINK}


def _clear_best(resembles: dict[str, float], least: float) -> str | None:
    best, runner_up, *_ = *resembles.values(), 0.0, 0.0
    return next(iter(resembles)) if best >= least and runner_up < 0.5 else None


def wording_of(profile: Profile) -> tuple[object, ...]:
    return profile.category, profile.title, profile.codes, tuple(profile.values.items()), profile.details, profile.price


def naming_of(profile: Profile) -> tuple[object, ...]:
    return profile.category, profile.title, profile.brand, profile.pieces
