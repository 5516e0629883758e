"""Which part of the page an element is in, judged by its ancestors' names and the heading above it."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache

from selectolax.lexbor import LexborNode

from prodsynth.pages.extraction.text import marks_of, text_of
from prodsynth.pages.extraction.vocabulary import (
    ASIDE_MARK,
    OTHER_HEADING,
    OTHER_MARK,
    SPECIFICATION_HEADING,
    SPECIFICATION_MARK,
)

_HEADINGS = frozenset({"h1", "h2", "h3", "h4", "h5", "h6", "summary", "caption", "legend"})
_SIBLINGS_TO_HEADING = 6
_TABS = re.compile(r"\btabs\b")


class Region(Enum):
    SPECIFICATION = auto()
    UNKNOWN = auto()
    ASIDE = auto()  # not the product's, unless something inside says so
    OTHER = auto()


class Regions:
    def __init__(self, heading: LexborNode | None) -> None:
        # What holds the product's own heading is the page itself, whatever its classes say.
        self._known = {node.mem_id: Region.UNKNOWN for node in lineage(heading)}

    def is_foreign(self, element: LexborNode) -> bool:
        return self.of(element) in (Region.ASIDE, Region.OTHER)

    def of(self, element: LexborNode) -> Region:
        region, unjudged = Region.UNKNOWN, []
        for node in lineage(element):
            if node.mem_id in self._known:
                region = self._known[node.mem_id]
                break
            unjudged.append(node)
        for node in reversed(unjudged):
            if region is not Region.OTHER and node.tag not in ("html", "body", "main"):
                region = _judged(node, region)
            self._known[node.mem_id] = region
        return region


def lineage(node: LexborNode | None) -> Iterator[LexborNode]:
    while node is not None:
        yield node
        node = node.parent


def is_marked_foreign(node: LexborNode) -> bool:
    return _by_marks(marks_of(node)) in (Region.ASIDE, Region.OTHER)


def _judged(node: LexborNode, inherited: Region) -> Region:
    marked = Region.ASIDE if node.tag == "header" else _by_marks(marks_of(node))
    if marked is Region.OTHER and _TABS.search(marks_of(node)):
        marked = Region.ASIDE  # named after all its tabs, of which one may be the specification
    if marked in (Region.SPECIFICATION, Region.OTHER):
        return marked
    return _by_heading(node, marked or inherited)


@lru_cache(maxsize=4096)
def _by_marks(marks: str) -> Region | None:
    if SPECIFICATION_MARK.search(marks):
        return Region.SPECIFICATION
    if OTHER_MARK.search(marks):
        return Region.OTHER
    return Region.ASIDE if ASIDE_MARK.search(marks) else None


def _by_heading(node: LexborNode, inherited: Region) -> Region:
    heading = _heading_of(node)
    words = (text_of(heading, 12) or "").lower() if heading else ""
    if not 0 < len(words) < 60:
        return inherited
    if SPECIFICATION_HEADING.search(words):
        return Region.SPECIFICATION
    return Region.ASIDE if inherited is Region.UNKNOWN and OTHER_HEADING.search(words) else inherited


def _heading_of(node: LexborNode) -> LexborNode | None:
    if node.tag == "table" and (first := next(node.iter(), None)) is not None and first.tag == "caption":
        return first
    before = node.prev
    for _ in range(_SIBLINGS_TO_HEADING):
        if before is not None and before.tag == "div" and (only := _only_child(before)) and only.tag in _HEADINGS:
            return only if OTHER_HEADING.search(only.text()[:60].lower()) else None
        if before is None or (tag := before.tag) in ("h1", "div", "section", "table"):
            break
        if tag in _HEADINGS:
            return before
        before = before.prev
    return None


def _only_child(node: LexborNode) -> LexborNode | None:
    children = node.iter()
    return first if (first := next(children, None)) is not None and next(children, None) is None else None
