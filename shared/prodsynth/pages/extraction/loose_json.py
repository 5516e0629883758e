"""JSON as pages hold it: among other text, with comments, entities and stray quotes."""

import json
import re
from collections.abc import Iterator
from html import unescape

# Numbers stay text, so that a barcode or "1.50" is kept as written.
JSON = json.JSONDecoder(strict=False, parse_int=str, parse_float=str, parse_constant=str)

_MAX_VALUES = 10  # of one script
_START = re.compile(r'\{\s*"|(?<!CDATA)\[\s*\{')
# A quote ends a string only before what can follow one.
_PIECE = re.compile(
    r""""((?:[^"\\]++|\\.|"(?!\s*+(?:[:}\]]|,\s*+["{\[\]}/\d]|//|\Z)))*+)"?|//[^\n]*+|/\*.*?(?:\*/|\Z)|,(?=\s*+[}\]])""",
    re.DOTALL,
)
_IN_A_STRING = re.compile(r'(\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})|\\|(")')


def values_in(script: str) -> Iterator[object]:
    """Reading each value from its first bracket leaves CDATA and semicolons behind."""
    if "&quot;" in script[:200] and not _START.search(script):
        script = unescape(re.sub(r"&#\d{9,}", "", script))
    position, repaired = 0, False
    for _ in range(_MAX_VALUES):
        if not (start := _START.search(script, position)):
            return
        try:
            value, position = JSON.raw_decode(script, start.start())
        except (ValueError, RecursionError):
            if repaired:
                return
            script, position, repaired = _PIECE.sub(_repair, script[start.start() :]), 0, True
        else:
            yield value


def _repair(piece: re.Match[str]) -> str:
    if piece[1] is None:
        return ""
    return '"' + _IN_A_STRING.sub(lambda found: found[1] or ('\\"' if found[2] else ""), piece[1]) + '"'
