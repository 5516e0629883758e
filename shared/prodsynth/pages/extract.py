"""A landing page's title, identifiers and attribute-value pairs."""

from collections import defaultdict
from itertools import islice

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser, LexborNode

from prodsynth.pages.charset import as_utf8
from prodsynth.pages.identifiers import identifiers, marked_brand, marked_sku, sku_in_url
from prodsynth.pages.nesting import within_limits
from prodsynth.pages.pairs import is_plausible, visible_pairs
from prodsynth.pages.regions import Region, Regions
from prodsynth.pages.structured import (
    declared_pairs,
    json_ld_products,
    main_product,
    microdata_products,
    open_graph,
    plain,
)
from prodsynth.pages.text import text_of
from prodsynth.records import Page

MAX_PAIRS = 500
MAX_TITLE_CHARACTERS = 1000

_UNSEEN = ("script", "style", "noscript", "svg", "select", "textarea", "iframe", "nav", "footer")
_LANDMARKS = ",".join((*_UNSEEN, "h1", "title", "meta", "link"))


def extract_page(content: bytes, charset: str | None = None) -> Page:
    """`charset` is the one in the HTTP header, if any."""
    tree = LexborHTMLParser(within_limits(as_utf8(content, charset)), options=LexborDocumentOptions.WO_EVENTS)
    # Each query walks the whole tree, so one query serves many tags.
    by_tag: defaultdict[str | None, list[LexborNode]] = defaultdict(list)
    for node in tree.css(_LANDMARKS):
        by_tag[node.tag].append(node)
    scripts = [node.text() for node in by_tag["script"] if "ld+json" in (node.attrs.get("type") or "").lower()]
    for tag in _UNSEEN:
        for node in by_tag[tag]:
            node.decompose(recursive=False)

    graph = open_graph(by_tag["meta"])
    document_title = plain(graph.get("name")) or plain(by_tag["title"])
    heading, title = _main_heading(by_tag["h1"], document_title)
    regions = Regions(heading)
    url = _canonical_url(by_tag["link"]) or plain(graph.get("url"))
    microdata = [item for at, item in microdata_products(tree.css("[itemprop]")) if regions.of(at) is not Region.OTHER]
    sources = (json_ld_products(scripts), microdata)
    declared = [*(main_product(products, title or document_title, url) for products in sources), graph]

    pairs = dict.fromkeys(islice(visible_pairs(tree, regions), 10 * MAX_PAIRS))
    shown = {name.lower() for name, _ in pairs}
    for name, value in (pair for product in declared for pair in declared_pairs(product)):
        if is_plausible(name, value) and name.lower() not in shown:
            pairs[name, value] = None

    title = title or next(filter(None, (plain(product.get("name")) for product in declared)), document_title)
    found = identifiers(declared, pairs)
    images = (plain(product.get("image")) for product in declared)
    return Page(
        title=title[:MAX_TITLE_CHARACTERS] or None,
        brand=found.get("brand") or marked_brand(tree, title),
        gtin=found.get("gtin"),
        mpn=found.get("mpn"),
        sku=found.get("sku") or marked_sku(tree, regions) or sku_in_url(url),
        image=next((image for image in images if image.startswith(("http://", "https://"))), None),
        attributes=tuple(pairs)[:MAX_PAIRS],
    )


def _main_heading(headings: list[LexborNode], document_title: str) -> tuple[LexborNode | None, str]:
    """A logo or a dialog may also be an `h1`; the product's shares most words with the document's title."""
    words = set(document_title.lower().split())
    texts = [(node, text) for node in headings[:20] if (text := text_of(node))]
    return max(texts, key=lambda found: len(words.intersection(found[1].lower().split())), default=(None, ""))


def _canonical_url(links: list[LexborNode]) -> str | None:
    return next((link.attrs.get("href") for link in links if link.attrs.get("rel") == "canonical"), None)
