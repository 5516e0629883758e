"""An element's text as a browser shows it."""

import re
from collections.abc import Iterator

from selectolax.lexbor import LexborNode

from prodsynth.pages.extraction.charset import repair_mojibake

INLINE = frozenset(
    {"a", "abbr", "b", "bdi", "bdo", "big", "cite", "code", "data", "em", "font", "i", "ins", "kbd", "label", "mark"}
    | {"nobr", "s", "small", "span", "strong", "sub", "sup", "time", "tt", "u", "var", "wbr", "-comment"}
)
_CONTAINERS = frozenset({"table", "dl", "input", "h1"})
_MAX_NODES = 300
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\xad\u200b\u200e\u200f\u202a-\u202e\ufeff\ud800-\udfff\ue000-\uf8ff]")


def tidy(text: str) -> str:
    spaced = " ".join(text.split())
    if spaced.isascii() and spaced.isprintable():
        return spaced
    return " ".join(_INVISIBLE.sub("", repair_mojibake(text.strip(" \t\r\n"))).split())


def text_of(node: LexborNode, max_nodes: int = _MAX_NODES) -> str | None:
    """None if the node is a container rather than a name or a value."""
    child = node.first_child
    while child is not None and child.next is None and child.tag not in _CONTAINERS:
        if (text := child.text_content) is not None:
            return tidy(text)
        child = child.first_child
    if child is None:
        return ""
    parts: list[str] = []
    waiting: list[LexborNode | None] = [child]  # None ends a block
    for _ in range(max_nodes):
        if not waiting:
            return tidy("".join(parts))
        current = waiting.pop()
        if current is None:
            parts.append(" ")
            continue
        if (following := current.next) is not None:
            waiting.append(following)
        if (text := current.text_content) is not None:
            parts.append(text)
            continue
        tag = current.tag
        if tag in _CONTAINERS and current.attrs.get("type") != "hidden":
            break
        if parts and _is_a_hint(current) and not "".join(parts).isspace():
            continue
        if tag not in INLINE or _repeats(current):
            parts.append(" ")
            waiting.append(None)
        if (child := current.first_child) is not None:
            waiting.append(child)
    return None


def lines_of(block: LexborNode) -> Iterator[tuple[str, str]]:
    """The block's own lines, without nested blocks: the text of the element that opens each, if any, and all of it."""
    label = ""
    parts: list[str] = []
    waiting = [block.first_child]
    while waiting:
        node = waiting.pop()
        if node is None:
            continue
        waiting.append(node.next)
        if (text := node.text_content) is not None:
            if parts or text.strip():
                if not parts and len(waiting) > 1:
                    label = text
                parts.append(text)
            continue
        is_inline = node.tag in INLINE
        if parts and (not is_inline or _repeats(node)):
            yield tidy(label), tidy("".join(parts))
            label, parts = "", []
        if is_inline:
            waiting.append(node.first_child)
    if parts:
        yield tidy(label), tidy("".join(parts))


def _is_a_hint(node: LexborNode) -> bool:
    """A tooltip or a help button after a name or a value is no part of it."""
    return node.tag == "button" or "tooltip" in marks_of(node)


def _repeats(node: LexborNode) -> bool:
    """Touching spans of one class are items of a list, which the style sheet sets apart."""
    if node.tag != "span" or (before := node.prev) is None or before.tag != "span":
        return False
    return (node.attrs.get("class") or 0) == before.attrs.get("class")


def marks_of(node: LexborNode) -> str:
    """What the page's author calls the element."""
    if not node.is_element_node:
        return ""
    return f"{node.attrs.get('class') or ''} {node.id or ''}"[:300].lower()
