"""Web and mail addresses."""

import re

_ADDRESS = re.compile(r"(?:https?://|www\.)[^\s/]+\.\S+|(?:[\w.+-]+@)?(?:[\w-]+\.)+[a-z]{2,}(?:/\S*)?", re.I)
_MARKED = re.compile(r"https?://|www\.|@", re.I)


def may_be_address(text: str) -> bool:
    """Also a bare domain, which could be a name."""
    return "." in text and bool(_ADDRESS.fullmatch(text.strip()))


def is_address(text: str) -> bool:
    return may_be_address(text) and bool(_MARKED.search(text))
