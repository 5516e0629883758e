"""Cutting a page off before markup that would cost the parser minutes or gigabytes.

Its time grows with the square of the depth, and it copies every unclosed formatting element into each later block.
"""

import re

MAX_TAGS = 150_000
MAX_DEPTH = 2000
MAX_TAGS_AT_DEPTH = 3000  # reading a cell costs as much as all that it holds
DEEP = 150

_ALWAYS_QUICK_TAGS = 25_000
_MAX_COPIES = 1_000_000
_LOOK_BACK = 20
_FORMATTING = b"b|i|s|u|em|tt|big|code|font|nobr|small|strike|strong"
_FORMATTING_NAMES = frozenset(_FORMATTING.split(b"|"))
_NOT_CLOSED_AT_ONCE = re.compile(rb"<(?=[bisuetcfnBISUETCFN])(?i:(%b))\s[^<]*+(?!</(?i:\1)>)" % _FORMATTING)
_MANY_OPEN = re.compile(rb"<(?:div|span|li|td|b)[\s>](?:[^<]*+<(?!/)){50}")
_TAG = re.compile(
    rb"<(?:!--.*?(?:-->|\Z)|(?P<raw>script|style|textarea)[\s>].*?(?:</(?P=raw)|\Z)"
    rb"""|(?P<end>/?)(?P<name>[a-z][^\s/<>]*)(?:="[^"]*"|='[^']*'|[^<>])*+)""",
    re.IGNORECASE | re.DOTALL,
)
_NEED_NO_END = frozenset(
    b"area base br col dd dt embed hr img input li link meta option p param path source td th tr track use wbr".split()
)


def within_limits(html: bytes) -> bytes:
    tags = html.count(b"<")
    is_harmless = tags <= _ALWAYS_QUICK_TAGS and tags * len(_NOT_CLOSED_AT_ONCE.findall(html)) <= _MAX_COPIES
    return html if is_harmless and not _MANY_OPEN.search(html) else html[: _end_of_safe_part(html)]


def _end_of_safe_part(html: bytes) -> int:
    still_open: list[bytes] = []
    formatting: dict[bytes, bytes] = {}  # unclosed tags and their names; the parser keeps few that are alike
    copies = deep = 0
    for count, tag in enumerate(_TAG.finditer(html)):
        copies += len(formatting)
        deep += len(still_open) > DEEP
        if deep > MAX_TAGS_AT_DEPTH or count == MAX_TAGS or len(still_open) > MAX_DEPTH or copies > _MAX_COPIES:
            return tag.start()
        name = (tag["name"] or b"").lower()
        if not name or name in _NEED_NO_END:
            continue
        if not tag["end"]:
            still_open.append(name)
            if name in _FORMATTING_NAMES:
                formatting[tag[0]] = name
            continue
        if name in _FORMATTING_NAMES and (last := [key for key, value in formatting.items() if value == name]):
            del formatting[last[-1]]
        if name in still_open[-_LOOK_BACK:]:
            while still_open.pop() != name:
                pass
    return len(html)
