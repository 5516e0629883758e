"""Scripts, styles, icons and menus: half of a typical page, and cheaper to skip than to parse."""

import re

UNSEEN = ("script", "style", "noscript", "svg", "select", "textarea", "iframe", "nav", "footer")

# An element that opens again before it ends is nested, or was only mentioned, as in an attribute's value.
_WHOLE = rb"%(name)b(?:\s[^<>]*+)?+(?<!/)>[^<]*+(?:<(?!/?(?i:%(name)b|script))[^<]*+)*+(?=</%(name)b>)"
# The end tag of code stays: the start tag may be a string inside other code, and a stray end tag does no harm.
_CODE = rb"(?=s)(?![^<>]*?(?i:ld\+json))(?:%b|%b)" % (_WHOLE % {b"name": b"script"}, _WHOLE % {b"name": b"style"})
_MARKUP = b"|".join(_WHOLE % {b"name": name} + b"</%b>" % name for name in (b"svg", b"nav", b"footer"))
_ELEMENT = re.compile(rb"<(?=[snf][ctvao])(?:%b|(?P<markup>%b))" % (_CODE, _MARKUP))


def without_unseen(html: bytes) -> bytes:
    """Drops the elements whose extent is plain to see. The others, and JSON-LD, are left to the parser."""
    kept, position = [], 0
    for element in _ELEMENT.finditer(html):
        start, end = element.span()
        if not (element.lastgroup and _starts_in_a_comment(html, start, end)):
            kept.append(html[position:start])
            position = end
    return b"".join([*kept, html[position:]])


def _starts_in_a_comment(html: bytes, start: int, end: int) -> bool:
    closing = html.find(b"-->", start, end)
    return closing >= 0 and html.find(b"<!--", start, closing) < 0
