"""Cutting a page off before attributes that would cost the parser minutes or hours.

Its time grows with the square of one tag's attributes, and with the square of the different names in a page.
"""

import re

MAX_ATTRIBUTES = 500  # in one tag
MAX_NAMES = 10_000  # of tags and attributes

_SMALL_PAGE_BYTES = 1_000_000  # at worst such a page takes seconds, so a quick look will do
_LONG_TAG_BYTES = 8192
_NAME = rb"[^\s/>][^\s/>=]*+"
_VALUE = rb"""(?:\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s>]*+))?+"""
_ATTRIBUTE = re.compile(rb"(%b)%b" % (_NAME, _VALUE))
_MANY_ATTRIBUTES = re.compile(rb"(?:[\s/]*+%b%b){%d}" % (_NAME, _VALUE, MAX_ATTRIBUTES))
# The commonest tags are passed over in runs, which spares most of the work.
_PLAIN_RUN = rb"""(?:[^<]++|</|<(?:a|li|ul|div|span)(?: (?:class|href|id|style|title)="[^"]*+"){0,5}+>)*+"""
_TAG = re.compile(
    rb"%b<?(?:!--.*?(?:-->|\Z)|(?P<name>(?P<raw>(?i:script|style|textarea))(?=[\s>])|[a-zA-Z][^\s/>]*+)"
    rb"(?P<attributes>(?:[\s/]*+%b%b)*+)(?(raw).*?(?:</(?i:(?P=raw))|\Z))|)" % (_PLAIN_RUN, _NAME, _VALUE),
    re.DOTALL,
)


def before_crowding(html: bytes) -> bytes:
    if len(html) <= _SMALL_PAGE_BYTES and not _may_have_a_long_tag(html):
        return html
    names: set[bytes] = set()
    for tag in _TAG.finditer(html):
        if name := tag["name"]:
            attributes = _ATTRIBUTE.findall(tag["attributes"])
            names.update(attributes, (name,))
            if len(attributes) > MAX_ATTRIBUTES or len(names) > MAX_NAMES:
                return html[: tag.start("name") - 1]
    return html


def _may_have_a_long_tag(html: bytes) -> bool:
    for start in range(0, len(html), _LONG_TAG_BYTES):
        end = start + _LONG_TAG_BYTES
        if html.find(b">", start, end) < 0 and _MANY_ATTRIBUTES.match(html, start, end):
            return True
    return False
