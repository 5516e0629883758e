"""Decide an offer's keys, and which catalog product they name."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from prodsynth.records import Claim, Offer
from prodsynth.synthesis.identity.code_features import features
from prodsynth.synthesis.identity.keys import (
    CATALOG_PREFIX,
    EXACT,
    MARK,
    KeyAttributes,
    KeyModel,
    brand_in,
    code_key,
    contradicts,
)
from prodsynth.synthesis.identity.mentions import TITLE, MentionReader, Reading
from prodsynth.synthesis.identity.variants import read_variant
from prodsynth.text.words import pack_size, shape

NO_KEY = "no usable GTIN, part number or model"
ACCESSORY = "an accessory for another product, with no GTIN or part number of its own"
AMBIGUOUS = "its part number or model fits several catalog products"

MAX_GTINS = 3  # with the codes, this bounds the work that one offer causes
MAX_CODES = 2
MIN_SCORE = -1.5  # log-odds
MIN_SECOND_SCORE = 0.0
MIN_EXACT_SCORE = 3.0
SHAPE_BONUS = 1.5  # for a candidate with the shape of one of its brand's codes in the catalog
CATALOG_BONUS = 2.0  # for a candidate that is a catalog product's code
MIN_LENGTH_WITHOUT_BRAND = 5
UNMEASURED_RELIABILITY = 0.7


class Identity(NamedTuple):
    keys: tuple[str, ...]  # best first
    product_id: str | None = None  # in the catalog
    claims: tuple[Claim, ...] = ()  # the brand and the code
    reason: str | None = None  # why there are no keys
    traits: dict[str, str] = {}  # noqa: RUF012


class KeyFinder:
    def __init__(self, model: KeyModel) -> None:
        self._model = model
        self._read = MentionReader(model)
        self._overused = frozenset(model.overused)
        self._shapes = {_shape_of(key) for key in model.products if brand_in(key) and MARK not in key}
        self._codes: dict[str, list[str]] = defaultdict(list)  # by catalog product
        for key, products in model.products.items():
            if brand_in(key) and MARK not in key:
                for product in products:
                    self._codes[product].append(key)

    def __call__(
        self, offer: Offer, category: str | None, renamed: Sequence[Claim] = (), match: str | None = None
    ) -> Identity:
        """`match` is the catalog product that the offer is known to sell."""
        attributes = self._model.attributes.get(category or "", KeyAttributes())
        reading = self._read(
            offer,
            [(claim.source_name, claim.value) for claim in renamed if claim.attribute in attributes.codes[:1]],
            [(claim.source_name, claim.value) for claim in renamed if claim.attribute in attributes.gtins],
        )
        ranked = self.ranked(reading, offer.merchant)
        pack = f"{MARK}x{size}" if (size := pack_size(offer.title)) > 1 else ""
        gtins = [key + pack for key in reading.gtins[:MAX_GTINS]]
        codes = [code_key(reading.brand.name, code) + pack for code, _ in ranked]
        variant = read_variant(attributes.variants, offer.title, renamed) if attributes.variants and codes else None
        if variant:
            codes.insert(0, codes[0] + variant)
        by_gtin = bool(gtins) and (attributes.split_by_gtin or not codes)
        fitting = (match,) if match else self._fitting(codes[:1], gtins, attributes.split_by_gtin)
        claims = self._claims(reading, ranked, attributes)
        if len(fitting) > 1 and not gtins:
            return Identity((), None, claims, AMBIGUOUS)
        keys = [*gtins, *codes] if by_gtin or len(fitting) > 1 else [*codes, *gtins]
        if ranked and reading.brand.name and len(ranked[0][0]) >= MIN_LENGTH_WITHOUT_BRAND:
            keys.append(code_key("", ranked[0][0]) + pack)  # the block of the offers that name no brand
        if len(fitting) == 1:
            return Identity((CATALOG_PREFIX + fitting[0], *keys), fitting[0], claims)
        if not keys:
            return Identity((), None, claims, ACCESSORY if reading.accessory else NO_KEY)
        # A catalog with a column of models beside its part numbers keeps a model's regional versions apart.
        exact = len(attributes.codes) > 1 and bool(ranked) and ranked[0][1] >= MIN_EXACT_SCORE
        return Identity(tuple(keys), None, claims, None, {EXACT: "yes"} if exact else {})

    def ranked(self, reading: Reading, merchant: str) -> list[tuple[str, float]]:
        """The likely codes with their log-odds, best first."""
        weight, brand = self._model.weights.get, reading.brand.name
        scored = []
        for code, mentions in reading.codes.items():
            key = code_key(brand, code)
            if key in self._overused:
                continue
            if brand or len(code) >= MIN_LENGTH_WITHOUT_BRAND or any(other.source != TITLE for other in mentions):
                score = sum(filter(None, map(weight, features(code, reading, merchant, self._model))))
                score += CATALOG_BONUS * (key in self._model.products)
                if score >= MIN_SCORE:
                    scored.append((code, score))
        scored.sort(key=lambda pair: (-pair[1] - self._shape_bonus(brand, pair[0]), pair[0]))
        chosen = scored[:1]
        for code, score in scored[1:]:
            if score >= MIN_SECOND_SCORE and not any(code in other or other in code for other, _ in chosen):
                chosen.append((code, score))
        return chosen[:MAX_CODES]

    def _shape_bonus(self, brand: str, code: str) -> float:
        return SHAPE_BONUS * (_shape_of(code_key(brand, code)) in self._shapes)

    def _fitting(self, codes: Sequence[str], gtins: Sequence[str], split_by_gtin: bool) -> tuple[str, ...]:
        """The catalog products that the offer could be."""
        products = self._model.products
        by_gtin = tuple(dict.fromkeys(product for key in gtins for product in products.get(key, ())))
        if split_by_gtin and gtins:
            return by_gtin
        by_code = tuple(product for key in codes for product in products.get(key, ()))
        if by_code:
            return tuple(product for product in by_code if product in by_gtin) or by_code
        return tuple(product for product in by_gtin if not (codes and self._is_not(product, codes[0])))

    def _is_not(self, product: str, key: str) -> bool:
        own = self._codes.get(product)
        return bool(own) and all(contradicts(key, other) for other in own or ())

    def _claims(
        self, reading: Reading, ranked: Sequence[tuple[str, float]], attributes: KeyAttributes
    ) -> tuple[Claim, ...]:
        claims = []
        brand, reliability = reading.brand, self._model.reliability
        if attributes.brand and brand.name:
            written = self._model.brands.get(brand.name, brand.text)
            weight = reliability.get("brand", UNMEASURED_RELIABILITY)
            claims.append(Claim(attributes.brand, written, brand.source, brand.text, weight))
        if attributes.codes and ranked:
            code, score = ranked[0]
            # Titles often lose a code's punctuation.
            mention = min(reading.codes[code], key=lambda other: (" " in other.text, other.source == TITLE))
            weight = reliability.get("code", UNMEASURED_RELIABILITY) / (1 + math.exp(-score))
            claims.append(Claim(attributes.codes[0], mention.text, mention.source, mention.text, round(weight, 3)))
        return tuple(claims)


def _shape_of(key: str) -> tuple[str, str]:
    return brand_in(key), shape(key.rpartition(":")[2])
