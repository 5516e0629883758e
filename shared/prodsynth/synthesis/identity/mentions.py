"""Read what an offer says of its identity: its brand, its GTINs, and every run of words that could be its code."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from prodsynth.records import Offer, Pair
from prodsynth.synthesis.identity.keys import Affixes, KeyModel, code_key, core, gtin_keys, is_code, is_mangled
from prodsynth.text.terms import plain
from prodsynth.text.units import UNITS
from prodsynth.text.words import GENERATIONS, JOINERS, Words, outline, words_of

TITLE = "title"
MAX_WORDS = 5  # in a code
MAX_VALUE_CHARACTERS = 60  # a longer value is no code
BRAND_NAME = re.compile(r"brand(name)?|manufacturer(name)?|make|marke|hersteller|mar[ck]a|marque|merk|produttore")
CODE_NAME = re.compile(
    r"mpn|mod(el|ell|ello|elo|èle)(number|nummer|no|name|code|id)?$|part(number|num|no|code)?$"
    r"|(manufacturer|product)code|hersteller(artikel)?(nummer|nr)|(référence|codice)(fabricant|produttore)"
)
GTIN_NAME = re.compile(r"(gtin|ean|upc|barcode|isbn)+(\d+|code|number)?")
OF_ANOTHER_PRODUCT = re.compile(r"compatib|kompatib|^fits|^for(model|brand)|replaces")
_TITLE_GTIN = re.compile(r"(?<![\w.-])\d{12,14}(?![\w-])")
# "1.7L", "220-240V" and "8.9012E+12" would pass for codes once their punctuation is gone.
_MEASURE = re.compile(r"(?<![\w.-])\d{1,3}(?:[.,]\d{1,2}[a-z]{1,2}|-\d{2,3}(?:v|hz|mm)|[.,]\d+e\+\d+)(?![\w.-])", re.I)
_STYLE = re.compile(r"(?:[a-z]{1,2}\d{4,5}|\d{6}) \d{3}")
_FOR = frozenset({"for", "fits", "compatible", "replaces", "für", "fur", "pour", "per", "para", "voor", "dla", "для"})
_NOT_A_HOST = frozenset({"parts", "part", "repair", "repairs", "spares", "sale", "only"})
_NO_AFFIXES = Affixes()


class Mention(NamedTuple):
    """Words `start` to `end` of the title or of a value."""

    source: str  # TITLE, or the attribute's name
    words: Words
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.words.text(self.start, self.end)

    @property
    def whole(self) -> bool:
        return not self.words.joined(self.start) and not self.words.joined(self.end)


class Brand(NamedTuple):
    name: str = ""  # plain; empty when none was found
    source: str = ""
    text: str = ""
    end: int | None = None  # the title's word after it


class Reading(NamedTuple):
    brand: Brand
    gtins: dict[str, Pair]  # each key, and where it stands
    codes: dict[str, list[Mention]]  # by core
    accessory: bool  # the title names a product that this one is for


def layout(words: Sequence[str]) -> str:
    """Such as "aa m 9" for "UM WB6EE 001"."""
    return " ".join(map(_kind, words))


@lru_cache(maxsize=1 << 16)
def _kind(word: str) -> str:
    return "a" * min(len(word), 4) if word.isalpha() else "9" * min(len(word), 3) if word.isdigit() else "m"


class MentionReader:
    def __init__(self, model: KeyModel) -> None:
        self._model = model
        self._common = model.common_words
        self._layouts = frozenset(model.layouts)
        self._learned = {"brand": set(model.brand_names), "gtin": set(model.gtin_names), "code": set(model.code_names)}
        self._roles: dict[str, str] = {}
        self._first_words = {spelling[:size] for spelling in model.spellings for size in range(1, len(spelling) + 1)}
        self._known = {key.rpartition(":")[2] for key in (*model.products, *model.stated)}
        self._known_in_order = [*sorted(self._known), "\U0010ffff"]
        self._layout_starts = {form[:end] for form in model.layouts for end in range(len(form) + 1)}
        self._in_value = lru_cache(maxsize=1 << 12)(
            lambda name, value, brand: [*self._runs(name, words_of(value), brand)]
        )

    def __call__(self, offer: Offer, codes: Sequence[Pair] = (), gtins: Sequence[Pair] = ()) -> Reading:
        """`codes` and `gtins` are further pairs that are known to hold those."""
        stated = self.stated(offer)
        title = words_of(_MEASURE.sub("~", offer.title))
        own_words = self._own_words(title)
        brand = self.brand(title, stated["brand"])
        found: dict[str, list[Mention]] = {}
        hosts = set()
        for code, mention in self._runs(TITLE, title, brand.name):
            if mention.start < own_words:
                found.setdefault(code, []).append(mention)
            else:
                hosts.add(code)
        hosts -= found.keys()
        for name, value in dict.fromkeys((*stated["code"], *codes)):
            if len(value) <= MAX_VALUE_CHARACTERS and not is_mangled(value):
                for code, mention in self._in_value(name, value, brand.name):
                    if code not in hosts:
                        found.setdefault(code, []).append(mention)
        accessory = own_words < len(title.folded)
        numbers = [] if accessory else [(TITLE, number) for number in _TITLE_GTIN.findall(offer.title)]
        return Reading(brand, self._gtin_keys([*stated["gtin"], *gtins, *numbers]), found, accessory)

    def gtins(self, offer: Offer) -> list[str]:
        """The keys of the GTINs that it states as such."""
        return list(self._gtin_keys(self.stated(offer)["gtin"]))

    def _gtin_keys(self, pairs: Sequence[Pair]) -> dict[str, Pair]:
        found: dict[str, Pair] = {}
        for name, value in pairs:
            for key in gtin_keys(value, isbn10=self._model.has_isbns or "isbn" in plain(name)):
                found.setdefault(key, (name, value))
        return found

    def stated(self, offer: Offer) -> dict[str, list[Pair]]:
        """The pairs that hold a "brand", a "gtin" or a "code"."""
        stated: dict[str, list[Pair]] = {"brand": [], "gtin": [], "code": []}
        for name, value in (("brand", offer.brand), ("gtin", offer.gtin), ("mpn", offer.mpn), *offer.attributes):
            if (role := self._roles.get(name)) is None:
                role = self._roles[name] = self._role(plain(name))
            if role and value:
                stated[role].append((name, value))
        return stated

    def brand(self, title: Words, stated: Sequence[Pair]) -> Brand:
        """A known brand that the offer states, else the first in its title, else any that it states."""
        in_title = list(self._brands(title, self._own_words(title)))
        for name, value in stated:
            words = words_of(value)
            for brand, _, _ in self._brands(words, len(words.folded)):
                end = next((end for other, _, end in in_title if other == brand), None)
                if end or brand in self._model.brands or not in_title:  # else it may be the seller's name
                    return Brand(brand, name, value, end)
        for brand, start, end in in_title:
            return Brand(brand, TITLE, title.text(start, end), end)
        return next((Brand(plain(value), name, value) for name, value in stated if is_brand(value)), Brand())

    def _role(self, name: str) -> str:
        if OF_ANOTHER_PRODUCT.search(name):
            return ""
        patterns = (("brand", BRAND_NAME.fullmatch), ("gtin", GTIN_NAME.fullmatch), ("code", CODE_NAME.search))
        return next((role for role, fits in patterns if fits(name) or name in self._learned[role]), "")

    def _brands(self, words: Words, limit: int) -> Iterator[tuple[str, int, int]]:
        for start, word in enumerate(words.folded[:limit]):
            if word in self._first_words:
                for end in range(min(start + 3, limit), start, -1):
                    if brand := self._model.spellings.get("".join(words.folded[start:end])):
                        yield brand, start, end
                        break

    def _own_words(self, title: Words) -> int:
        """How many words come before "for" and the name of another product."""
        if not _FOR.isdisjoint(title.folded):
            for at, word in enumerate(title.folded):
                after = title.folded[at + 1 : at + 5]
                after = after[1:] if after[:1] == ("with",) else after[:3]
                if word in _FOR and after and after[0] not in _NOT_A_HOST:
                    coded = any(outline(word).startswith("a9") for word in after[:2])
                    coded = coded or after[0] in self._known or "".join(after[:2]) in self._known
                    if coded or not self._model.spellings.keys().isdisjoint(after):
                        return at
        return len(title.folded)

    def _runs(self, source: str, words: Words, brand: str) -> Iterator[tuple[str, Mention]]:
        affixes = self._model.affixes.get(brand, _NO_AFFIXES)
        folded, count = words.folded, len(words.folded)
        kinds = list(map(_kind, folded))
        for start, first in enumerate(folded):
            if first in GENERATIONS or first in self._model.spellings or first in affixes.prefixes:
                if first in affixes.prefixes and start + 1 < count:
                    text = first + folded[start + 1]
                    if text in self._known or (len(folded[start + 1]) < 3 and folded[start + 1].isdigit()):
                        yield text, Mention(source, words, start, start + 2)
                continue
            text, form, tight = "", "", True
            may_be_whole = source != TITLE and not start
            for end in range(start + 1, min(start + MAX_WORDS, count) + 1):
                last = folded[end - 1]
                text += last
                if end == start + 1:
                    form = kinds[start]
                elif last not in GENERATIONS and last not in affixes.editions:
                    form += " " + kinds[end - 1]
                    tight = tight and words.gaps[end - 1] in JOINERS
                    tight = tight or (end == start + 2 and is_style_code(folded, start))
                if not (tight or form in self._layout_starts or may_be_whole or self._begins_known_code(text)):
                    break
                if end < count and (folded[end] in GENERATIONS or folded[end] in affixes.editions):
                    continue
                known = text in self._known
                if known and code_key(brand, text) in self._model.products:
                    yield text, Mention(source, words, start, end)
                elif (
                    not text.isalpha() and (tight or known or form in self._layouts or (may_be_whole and end == count))
                ) and self._plausible(text, folded, start, end, affixes):
                    yield core(text, affixes), Mention(source, words, start, end)

    def _begins_known_code(self, text: str) -> bool:
        return self._known_in_order[bisect_left(self._known_in_order, text)].startswith(text)

    def _plausible(self, text: str, folded: Sequence[str], start: int, end: int, affixes: Affixes) -> bool:
        if text.isdigit() and len(text) < 4 - bool(start and folded[start - 1] in affixes.prefixes):
            return False
        if (
            end - start > 1
            and text not in self._known
            and not is_style_code(folded, start)
            and all(word in self._common or word.isalpha() for word in folded[start:end])
        ):
            return end - start == 2 and len(folded[start]) <= 3 and folded[start].isalpha() and is_code(text)
        return is_code(text)


def is_style_code(words: Sequence[str], start: int) -> bool:
    """A style and its colour, as clothes and shoes are numbered: "553558-062" or "AB1234 001"."""
    after = words[start + 2 : start + 3]
    return bool(_STYLE.fullmatch(" ".join(words[start : start + 2]))) and not (after and after[0] in UNITS)


def is_brand(value: str) -> bool:
    name = plain(value)
    return 1 < len(name) <= 30 and not re.match(r"na$|none$|null$|un(brand|known)|generic|doesnot|not[aps]|other", name)
