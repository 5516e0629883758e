"""Scripts, styles, icons and menus: half of a typical page, and cheaper to skip than to parse."""

import re

UNSEEN = ("script", "style", "noscript", "svg", "select", "textarea", "iframe", "nav", "footer")

# An element that opens again before it ends is nested, or was only mentioned, as in an attribute's value.
_WHOLE = re.compile(
    rb"<(script|style|svg|nav|footer)(?:\s[^<>]*+)?+(?<!/)>[^<]*+(?:<(?!/?(?i:\1|script))[^<]*+)*+</\1>"
)


def without_unseen(html: bytes) -> bytes:
    """Drops the elements whose extent is plain to see. The others, and JSON-LD, are left to the parser."""
    kept, position = [], 0
    for element in _WHOLE.finditer(html):
        start, end = element.span()
        is_data = b"ld+json" in html[start : html.find(b">", start)].lower()
        if not is_data and not _crosses_a_comment(html, start, end):
            kept.append(html[position:start])
            # A script may have been written inside another, whose end this is. A stray end tag does no harm.
            position = end - len(b"</script>") if element[1] == b"script" else end
    return b"".join([*kept, html[position:]])


def _crosses_a_comment(html: bytes, start: int, end: int) -> bool:
    closing = html.find(b"-->", start, end)
    return closing >= 0 and html.find(b"<!--", start, closing) < 0
