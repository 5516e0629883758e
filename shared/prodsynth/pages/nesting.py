"""Cutting a page off before markup that would take the parser minutes: its time grows with the square of the depth."""

import re

MAX_TAGS = 150_000
MAX_DEPTH = 2000

_ALWAYS_QUICK_TAGS = 20_000
_TAG = re.compile(rb"<(/?)([a-zA-Z][^\s/<>]*)")
_NEED_NO_END = frozenset(
    b"area base br col dd dt embed hr img input li link meta option p param path source td th tr track use wbr".split()
)
_LOOK_BACK = 20


def within_limits(html: bytes) -> bytes:
    if len(html) < 3 * _ALWAYS_QUICK_TAGS or html.count(b"<") <= _ALWAYS_QUICK_TAGS:
        return html
    still_open: list[bytes] = []
    for count, tag in enumerate(_TAG.finditer(html)):
        if count == MAX_TAGS or len(still_open) > MAX_DEPTH:
            return html[: tag.start()]
        name = tag[2].lower()
        if name in _NEED_NO_END:
            continue
        if not tag[1]:
            still_open.append(name)
        elif name in still_open[-_LOOK_BACK:]:
            while still_open.pop() != name:
                pass
    return html
