"""An element's text as a browser shows it."""

import re
from collections.abc import Iterator

from selectolax.lexbor import LexborNode

from prodsynth.pages.charset import repair_mojibake

INLINE = frozenset(
    {"a", "abbr", "b", "bdi", "bdo", "big", "cite", "code", "data", "em", "font", "i", "ins", "kbd", "label", "mark"}
    | {"nobr", "s", "small", "span", "strong", "sub", "sup", "time", "tt", "u", "var", "wbr", "-comment"}
)
_CONTAINERS = frozenset({"table", "dl", "input", "h1"})
_MAX_NODES = 300
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\xad\u200b\u200e\u200f\u202a-\u202e\ufeff\ud800-\udfff\ue000-\uf8ff]")


def tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        if text.isspace():
            return ""
        text = _INVISIBLE.sub("", repair_mojibake(text))
    return " ".join(text.split())


def text_of(node: LexborNode, max_nodes: int = _MAX_NODES) -> str | None:
    """None if the node is a container rather than a name or a value."""
    child = node.first_child
    if child is None:
        return tidy(node.text_content or "")
    if child.next is None and (text := child.text_content) is not None:
        return tidy(text)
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
        if tag not in INLINE:
            parts.append(" ")
            waiting.append(None)
        if (child := current.first_child) is not None:
            waiting.append(child)
    return None


def lines_of(block: LexborNode) -> Iterator[tuple[str, str]]:
    """The block's own lines, without nested blocks: the text of the element that opens each, if any, and all of it."""
    label, parts = "", []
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
        elif node.tag in INLINE:
            waiting.append(node.first_child)
        elif parts:
            yield tidy(label), tidy("".join(parts))
            label, parts = "", []
    if parts:
        yield tidy(label), tidy("".join(parts))


def marks_of(node: LexborNode) -> str:
    """What the page's author calls the element."""
    if not node.is_element_node:
        return ""
    attributes = node.attrs
    return f"{attributes.get('class') or ''} {attributes.get('id') or ''}"[:300].lower()
