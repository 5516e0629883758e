"""Decide an offer's keys, and which catalog product they name."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from prodsynth.records import BRAND_CLAIM, CODE_CLAIM, GTIN_CLAIM, SIGNAL, Claim, Offer
from prodsynth.synthesis.identity.code_features import features
from prodsynth.synthesis.identity.keys import (
    CATALOG_PREFIX,
    EXACT,
    FACTS,
    GTIN,
    GTIN_PREFIX,
    MARK,
    VALUES_PREFIX,
    VARIANT_PREFIX,
    Affixes,
    KeyAttributes,
    KeyModel,
    brand_in,
    code_key,
    conflict,
    contradicts,
    pack_mark,
)
from prodsynth.synthesis.identity.mentions import TITLE, Mention, MentionReader, Reading
from prodsynth.synthesis.identity.variants import read_variant
from prodsynth.text.gtins import is_isbn, written_as
from prodsynth.text.packs import pack_size, piece_count
from prodsynth.text.words import shape

MAX_GTINS = 3  # with the codes, this bounds the work that one offer causes
MAX_CODES = 2
MIN_SCORE = -1.5  # log-odds
MIN_SECOND_SCORE = 0.0
MIN_EXACT_SCORE = 3.0
SHAPE_BONUS = 1.5  # for a candidate with the shape of one of its brand's codes in the catalog
CATALOG_BONUS = 2.0  # for a candidate that is a catalog product's code
MIN_LENGTH_WITHOUT_BRAND = 5
UNMEASURED_RELIABILITY = 0.8
GTIN_RELIABILITY = 0.95

_PACK_MARK = re.compile(r"\|x\d+(?=\||$)")


class Identity(NamedTuple):
    keys: tuple[str, ...]  # best first
    fitting: tuple[str, ...] = ()  # the catalog products that the identifiers name
    claims: tuple[Claim, ...] = ()  # of the brand, the code and the GTIN
    traits: dict[str, str] = {}  # noqa: RUF012
    brand: str = ""
    codes: tuple[str, ...] = ()  # keys or not
    pieces: int = 1
    accessory: bool = False
    lot: bool = False

    @property
    def product_id(self) -> str | None:
        return self.fitting[0] if len(self.fitting) == 1 else None


class KeyFinder:
    def __init__(self, model: KeyModel) -> None:
        self._model = model
        self._read = MentionReader(model)
        self._overused = frozenset(model.overused)
        self._shapes = {_shape_of(key) for key in model.products if brand_in(key) and MARK not in key}
        numbered = {brand for brand, form in self._shapes if form.isdigit()}
        self._lettered = {brand for brand, _ in self._shapes} - numbered
        self._codes: dict[str, list[str]] = defaultdict(list)  # by catalog product
        self.facts: dict[str, list[str]] = defaultdict(list)  # likewise
        for key, products in model.products.items():
            marks = _PACK_MARK.sub("", key).partition(MARK)[2]
            for product in products:
                if brand_in(key) and MARK not in key:
                    self._codes[product].append(key)
                elif key.startswith((GTIN_PREFIX, VALUES_PREFIX)):
                    self.facts[product].append(key)
                elif marks.strip(MARK):
                    self.facts[product].append(VARIANT_PREFIX + MARK + marks)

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
        ranked, brand = self.ranked(reading, offer.merchant), reading.brand.name
        pieces = piece_count(offer.title)
        gtin_mark = "" if attributes.sells_packs else pack_mark(pack_size(offer.title))
        gtins = [key + gtin_mark for key in list(reading.gtins)[:MAX_GTINS]]
        codes = [] if attributes.loose_codes else [code_key(brand, code) + pack_mark(pieces) for code, _ in ranked]
        variant = read_variant(attributes.variants, offer.title, renamed) if attributes.variants and codes else None
        if variant:
            codes.insert(0, codes[0] + variant)
        fitting = (match,) if match else self._fitting(codes[:1], gtins, attributes)
        gtin_leads = attributes.split_by_gtin or len(fitting) > 1
        keys = [*gtins, *codes] if gtin_leads else [*codes, *gtins]
        if codes and brand and len(ranked[0][0]) >= MIN_LENGTH_WITHOUT_BRAND:
            keys.append(code_key("", ranked[0][0]) + pack_mark(pieces))  # the block of the offers that name no brand
        traits, facts = {}, [*gtins, *([VARIANT_PREFIX + variant] if variant else [])]
        if len(fitting) == 1:
            keys.insert(0, CATALOG_PREFIX + fitting[0])
            facts += self.facts.get(fitting[0], ())
        elif len(attributes.codes) > 1 and ranked and ranked[0][1] >= MIN_EXACT_SCORE:
            # A catalog with a column of models beside its part numbers keeps a model's regional versions apart.
            traits[EXACT] = "yes"
        if gtins and attributes.one_gtin:
            traits[GTIN] = " ".join(gtins)
        if facts:
            traits[FACTS] = " ".join(dict.fromkeys(facts))
        claims = self._claims(reading, ranked, attributes)
        return Identity(
            tuple(keys),
            fitting,
            claims,
            traits,
            brand,
            tuple(code for code, _ in ranked),
            pieces,
            reading.accessory,
            bool(gtin_mark),
        )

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

    def _fitting(self, codes: Sequence[str], gtins: Sequence[str], attributes: KeyAttributes) -> tuple[str, ...]:
        """The catalog products that the offer could be."""
        products = self._model.products
        by_gtin = tuple(dict.fromkeys(product for key in gtins for product in products.get(key, ())))
        if attributes.split_by_gtin and gtins:
            return by_gtin
        by_code = tuple(product for key in codes for product in self._with_code(key))
        if agreed := tuple(product for product in by_code if product in by_gtin):
            return agreed
        if gtins and attributes.one_gtin and not by_gtin:
            by_code = tuple(product for product in by_code if not conflict(gtins, self.facts.get(product, ())))
        return by_code or tuple(product for product in by_gtin if not (codes and self._is_not(product, codes[0])))

    def _with_code(self, key: str) -> Sequence[str]:
        """A product whose brand the catalog does not give can be of any."""
        brandless = self._model.products.get(code_key("", key.split(":", 2)[2]), ())
        return self._model.products.get(key) or [product for product in brandless if product not in self._codes]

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
            claims.append(Claim(attributes.brand, written, brand.source, brand.text, weight, BRAND_CLAIM))
        if attributes.codes and ranked:
            code, score = ranked[0]
            # Titles often lose a code's punctuation.
            mention = min(reading.codes[code], key=lambda other: (" " in other.text, other.source == TITLE))
            series = [_with_series(one, self._model.affixes.get(brand.name)) for one in reading.codes[code]]
            mention = max(
                (mention, *(one for one in series if one not in reading.codes[code])), key=lambda one: len(one.text)
            )
            weight = reliability.get("code", UNMEASURED_RELIABILITY) / (1 + math.exp(-score))
            kind = SIGNAL if self._is_stray_number(code, reading) else CODE_CLAIM
            claims.append(
                Claim(attributes.codes[0], mention.text, mention.source, mention.text, round(weight, 3), kind)
            )
        for attribute, digits in attributes.gtin_digits.items():
            gtins = ((key.removeprefix(GTIN_PREFIX), source) for key, source in reading.gtins.items())
            fitting = (one for one in gtins if attribute not in attributes.isbns or is_isbn(one[0]))
            forms = ((written_as(gtin, digits), source) for gtin, source in fitting)
            # A longer number goes only where no other column is long enough for it.
            room = digits if digits < max(attributes.gtin_digits.values()) else math.inf
            if found := next(((number, source) for number, source in forms if number and len(number) <= room), None):
                claims.append(Claim(attribute, found[0], *found[1], GTIN_RELIABILITY, GTIN_CLAIM))
        return tuple(claims)

    def _is_stray_number(self, code: str, reading: Reading) -> bool:
        """A title's bare number may be the seller's own, if none of the brand's codes in the catalog is one."""
        brand = reading.brand.name
        in_title = all(mention.source == TITLE for mention in reading.codes[code])
        return code.isdigit() and in_title and brand in self._lettered


def _with_series(mention: Mention, affixes: Affixes | None) -> Mention:
    """With the series names before it that the catalog writes in its codes."""
    start, words = mention.start, mention.words.folded
    while affixes and (
        size := next((n for n in (1, 2) if n <= start and "".join(words[start - n : start]) in affixes.prefixes), 0)
    ):
        start -= size
    return mention._replace(start=start)


def _shape_of(key: str) -> tuple[str, str]:
    return brand_in(key), shape(key.rpartition(":")[2])
