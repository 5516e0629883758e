"""Cutting a page off before attributes that would cost the parser minutes or hours.

Its time grows with the square of one tag's attributes, and with the square of the different names in a page.
"""

import re

MAX_ATTRIBUTES = 500  # in one tag
MAX_NAMES = 10_000  # of tags and attributes

_SMALL_PAGE_BYTES = 500_000  # at worst such a page takes seconds, so a quick look will do
_LONG_TAG_BYTES = 8192
_NAME = rb"[^\s/>][^\s/>=]*+"
_VALUE = rb"""(?:\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s>]*+))?+"""
_ATTRIBUTE = re.compile(rb"(%b)%b" % (_NAME, _VALUE))
_MANY_ATTRIBUTES = re.compile(rb"(?:[\s/]*+%b%b){%d}" % (_NAME, _VALUE, MAX_ATTRIBUTES))
_TAG = re.compile(
    rb"<(?:!--.*?(?:-->|\Z)|((script|style|textarea)(?=[\s>])|[a-z][^\s/>]*+)((?:[\s/]*+%b%b)*+)"
    rb"(?(2).*?(?:</\2|\Z)))" % (_NAME, _VALUE),
    re.IGNORECASE | re.DOTALL,
)


def before_crowding(html: bytes) -> bytes:
    if len(html) <= _SMALL_PAGE_BYTES and not _may_have_a_long_tag(html):
        return html
    names: set[bytes] = set()
    seen: set[bytes] = set()
    for tag in _TAG.finditer(html):
        if tag[1] and tag[0] not in seen:
            seen.add(tag[0])
            attributes = _ATTRIBUTE.findall(tag[3])
            names.update(attributes, (tag[1],))
            if len(attributes) > MAX_ATTRIBUTES or len(names) > MAX_NAMES:
                return html[: tag.start()]
    return html


def _may_have_a_long_tag(html: bytes) -> bool:
    for start in range(0, len(html), _LONG_TAG_BYTES):
        end = start + _LONG_TAG_BYTES
        if html.find(b">", start, end) < 0 and _MANY_ATTRIBUTES.match(html, start, end):
            return True
    return False
