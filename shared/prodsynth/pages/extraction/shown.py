"""Make a page's text what a reader takes from it: without what is hidden or struck, and with ticks as words."""

import re

from selectolax.lexbor import LexborHTMLParser, LexborNode

_AS_BLOCKS = re.compile(rb"<(/?)(?:template|[a-z]{2,10}-(?:table|row|cell))(?=[\s>])")
_CANDIDATES = 'del,s,strike,sup,span[hidden],span[style*="none"],td>img:only-child,td>i:only-child,dd>img,dd>i'
_HIDDEN = re.compile(r"display\s*:\s*none")
_TICK = re.compile(r"\b(?:(yes|ja|oui|tick|check|checkmark|true)|no|nein|non|cross|times|xmark|false)\b")
_MAX_CANDIDATES = 3000


def with_plain_blocks(html: bytes) -> bytes:
    """A script shows a template's content later, and a custom element's rows are rows like any other."""
    return _AS_BLOCKS.sub(rb"<\1div", html) if b"<template" in html or b"-cell>" in html else html


def as_shown(tree: LexborHTMLParser) -> None:
    for node in reversed(tree.css(_CANDIDATES)[:_MAX_CANDIDATES]):  # inner ones first
        if node.tag in ("img", "i"):
            _name_the_icon(node)
        elif _is_no_part_of_the_text(node):
            node.decompose()


def _name_the_icon(icon: LexborNode) -> None:
    if icon.parent is not None and icon.first_child is None and not icon.parent.text(deep=False, strip=True):
        words = " ".join(icon.attrs.get(name) or "" for name in ("alt", "title", "aria-label", "class"))
        if len(words) < 60 and (found := _TICK.search(words.lower())):
            icon.replace_with("Yes" if found[1] else "No")


def _is_no_part_of_the_text(node: LexborNode) -> bool:
    if node.tag == "sup":  # a footnote's mark after a number, unless that is ten to a power
        before = (node.prev.text_content or "") if node.prev else ""
        return (
            before[-1:].isdigit()
            and not before.endswith("10")
            and len(mark := node.text(strip=True)) == 1
            and mark.isdigit()
        )
    if node.tag != "span":
        return True
    is_hidden = "hidden" in node.attrs or bool(_HIDDEN.search(node.attrs.get("style") or ""))
    is_leaf = (child := node.first_child) is not None and child.next is None and child.is_text_node
    return is_hidden and is_leaf and "itemprop" not in node.attrs
