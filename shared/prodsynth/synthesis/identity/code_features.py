"""Describe a candidate code, so that a linear model can say whether it is the product's."""

import re
from functools import lru_cache

from prodsynth.synthesis.identity.keys import KeyModel, code_key
from prodsynth.synthesis.identity.mentions import TITLE, Mention, Reading, is_style_code
from prodsynth.text.terms import plain
from prodsynth.text.words import outline, shape

# What is believed before any example is seen. Training adds to these.
PRIOR = {
    "bias": -3.0,
    "mixed": 2.0,
    "short": -1.0,
    "common": -3.0,
    "quantity": -5.0,
    "cut": -2.0,
    "spaced": -2.0,
    "after brand": 1.5,
    "after series": 1.5,
    "stated": 2.0,
    "in title": 0.5,
    "whole value": 3.5,
    "whole value:mpn": 2.0,
    "long and mixed": 1.0,
    "barcode": -3.0,
    "style": 5.0,
}
_QUANTITY = re.compile(
    r"\d+(x\d+)*([kmgt]?(b|hz|w|p|g|v|bps)|[mc]?m|m?ah|ms|mp|in|inch|x|k|l|ml|oz|lbs?|ft|rpm|pack|pk|pcs|cdm?2?|bit)"
    r"|\d+(x\d+)+|\d+in\d|\d+(c?[lm]|mm|m2|m3|gr|er|pc|cc)"
)
_LETTERS = re.compile(r"([^\W\d]*).*?([^\W\d]*)")


def features(code: str, reading: Reading, merchant: str, model: KeyModel) -> list[str]:
    mentions = reading.codes[code]
    found = [*_of_code(code, reading.brand.name)]
    common = model.common_words
    if code in common:
        found.append("common")
    if name := model.stated.get(code_key(reading.brand.name, code)):
        found += ("stated", f"stated:{name}")
    if affixes := model.affixes.get(reading.brand.name):
        leading = (mention.words.folded[max(mention.start - 2, 0) : mention.start + 1] for mention in mentions)
        if any(word in affixes.prefixes for words in leading for word in words):
            found.append("after series")
    if not any(mention.whole for mention in mentions):
        found.append("cut")
    if all(" " in mention.text for mention in mentions):
        found += ("spaced", f"spaced@{merchant}")
    sources = {mention.source for mention in mentions}
    found.append(f"sources:{min(len(sources), 3)}")
    for mention in mentions[:6]:
        found += _in_title(mention, reading, merchant) if mention.source == TITLE else _in_value(mention, merchant)
        if mention.end - mention.start > 1:
            if mention.end - mention.start == 2 and is_style_code(mention.words.folded, mention.start):
                found.append("style")
            inside = mention.words.folded[mention.start : mention.end]
            found += (f"first:{_blur(inside[0])}", f"last:{_blur(inside[-1])}")
            if not common.keys().isdisjoint(inside):
                found.append("holds common")
    return list(dict.fromkeys(found))


@lru_cache(maxsize=1 << 15)
def _of_code(code: str, brand: str) -> tuple[str, ...]:
    letters = _LETTERS.fullmatch(code)
    head, tail = letters.groups() if letters else ("", "")
    mixed = not code.isdigit()
    quantity = bool(_QUANTITY.fullmatch(code)) or (not code.isascii() and code[0].isdigit() and not code[-1].isdigit())
    flags = {
        "mixed": mixed,
        "short": len(code) < 3 or (not mixed and len(code) < 5),
        "long and mixed": mixed and len(code) >= 5 and not quantity,
        "quantity": quantity,
        "barcode": not mixed and len(code) >= 11,
    }
    return (
        "bias",
        *(name for name, holds in flags.items() if holds),
        f"length:{min(len(code), 14)}",
        f"outline:{outline(code)}",
        f"shape:{shape(code)}",
        f"tail:{tail}",
        f"head:{head}",
        f"outline:{outline(code)}@{brand}",
        f"shape:{shape(code)}@{brand}",
        f"length:{len(code)}@{brand}",
        f"head:{head}@{brand}",
        f"tail:{tail}@{brand}",
    )


def _in_title(mention: Mention, reading: Reading, merchant: str) -> list[str]:
    folded, gaps, start, end = mention.words.folded, mention.words.gaps, mention.start, mention.end
    before = _blur(folded[start - 1]) if start else "^"
    after = _blur(folded[end]) if end < len(folded) else "$"
    found = [
        "in title",
        f"before:{before}",
        f"after:{after}",
        f"after:{after}@{reading.brand.name}",
        f"before:{gaps[start]}{before}@{merchant}",
        f"after:{gaps[end]}{after}@{merchant}",
        f"gaps:{gaps[start]}:{gaps[end]}",
        f"gaps:{gaps[start]}:{gaps[end]}@{merchant}",
        f"place:{min(start, 10)}",
    ]
    if (brand_end := reading.brand.end) is not None:
        found.append(f"from brand:{max(-2, min(start - brand_end, 6))}")
        if start >= brand_end and all(word.isalpha() for word in folded[brand_end:start]):
            found.append("after brand")
    return found


def _in_value(mention: Mention, merchant: str) -> list[str]:
    extent = "whole value" if mention.end - mention.start == len(mention.words.folded) else "in value"
    name = plain(mention.source)
    return [extent, f"{extent}:{name}", f"{extent}:{name}@{merchant}"]


def _blur(word: str) -> str:
    return word if word.isalpha() else outline(word)
