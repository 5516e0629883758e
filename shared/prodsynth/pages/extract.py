"""A landing page's title and attribute-value pairs."""

from selectolax.lexbor import LexborHTMLParser

from prodsynth.pages.charset import decode_page
from prodsynth.pages.layouts import LAYOUTS, text_of
from prodsynth.records import Page

MAX_NAME_CHARACTERS = 100
MAX_VALUE_CHARACTERS = 1000
MAX_PAIRS = 500

_NOT_THE_PRODUCT = ["script", "style", "noscript", "template", "svg", "select", "nav", "footer"]


def extract_page(content: bytes, charset: str | None = None) -> Page:
    """`charset` is the one in the HTTP header, if any."""
    tree = LexborHTMLParser(decode_page(content, charset))
    tree.strip_tags(_NOT_THE_PRODUCT)
    found = ((name.rstrip(":： "), value) for layout in LAYOUTS for name, value in layout(tree))
    pairs = dict.fromkeys(pair for pair in found if _is_plausible(*pair))
    return Page(title=_title(tree), attributes=tuple(pairs)[:MAX_PAIRS])


def _is_plausible(name: str, value: str) -> bool:
    return 0 < len(name) <= MAX_NAME_CHARACTERS and 0 < len(value) <= MAX_VALUE_CHARACTERS


def _title(tree: LexborHTMLParser) -> str | None:
    texts = (text_of(node) for tag in ("h1", "title") for node in tree.css(tag))
    return next((text[:MAX_VALUE_CHARACTERS] for text in texts if text), None)
