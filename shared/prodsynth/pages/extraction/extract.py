"""A landing page's title, identifiers and attribute-value pairs."""

from bisect import bisect
from collections import defaultdict
from itertools import accumulate, islice

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser, LexborNode

from prodsynth.pages.extraction.charset import as_utf8
from prodsynth.pages.extraction.crowding import before_crowding
from prodsynth.pages.extraction.identifiers import (
    brand_in_scripts,
    gtin_in_prose,
    identifiers,
    marked_brand,
    sku_in_text,
    sku_in_url,
)
from prodsynth.pages.extraction.nesting import within_limits
from prodsynth.pages.extraction.pairs import is_plausible, visible_pairs
from prodsynth.pages.extraction.regions import Regions, lineage
from prodsynth.pages.extraction.script_data import product_in_scripts
from prodsynth.pages.extraction.shown import as_shown, with_plain_blocks
from prodsynth.pages.extraction.structured import (
    Item,
    additional_properties,
    described_properties,
    json_ld_products,
    main_product,
    microdata_products,
    open_graph,
    property_text,
    standard_properties,
)
from prodsynth.pages.extraction.text import marks_of, text_of
from prodsynth.pages.extraction.unseen import UNSEEN, without_unseen
from prodsynth.records import Page, Pair

MAX_PAIRS = 500
MAX_CHARACTERS_IN_PAIRS = 100_000
MAX_TITLE_CHARACTERS = 1000

_PAIRS_IN_A_SPECIFICATION = 4
_LANDMARKS = ",".join((*UNSEEN, "h1", "title", "meta", "link"))


def extract_page(content: bytes, charset: str | None = None) -> Page:
    """`charset` is the one in the HTTP header, if any."""
    html = as_utf8(content, charset)
    markup = within_limits(before_crowding(with_plain_blocks(without_unseen(html))))
    tree = LexborHTMLParser(markup, options=LexborDocumentOptions.WO_EVENTS)
    as_shown(tree)
    # Each query walks the whole tree, so one query serves many tags.
    by_tag: defaultdict[str | None, list[LexborNode]] = defaultdict(list)
    for node in tree.css(_LANDMARKS):
        by_tag[node.tag].append(node)
    scripts = [node.text() for node in by_tag["script"] if "ld+json" in (node.attrs.get("type") or "").lower()]
    for tag in UNSEEN:
        for node in by_tag[tag]:
            node.decompose(recursive=False)

    graph = open_graph(by_tag["meta"])
    document_title = property_text(graph.get("name")) or property_text(by_tag["title"])
    heading, title = _main_heading([node for node in by_tag["h1"] if "logo" not in marks_of(node)], document_title)
    regions = Regions(heading)
    url = _canonical_url(by_tag["link"]) or property_text(graph.get("url"))
    properties = tree.css(
        "[itemprop],[itemref],[typeof] [property]" if b"typeof" in markup or b"itemref" in markup else "[itemprop]"
    )
    microdata = [item for scope, item in microdata_products(properties) if not regions.is_foreign(scope)]
    sources = (json_ld_products(scripts), microdata)
    declared = [*(main_product(products, title or document_title, url) for products in sources), graph]

    visible = list(islice(visible_pairs(tree, regions), 10 * MAX_PAIRS))
    if len(visible) < _PAIRS_IN_A_SPECIFICATION or "sku" not in identifiers(declared, visible):
        declared.append(main_product([product_in_scripts(html, title or document_title)], title, url))
    pairs = _with_declared(visible, declared)

    title = title or next(filter(None, (property_text(product.get("name")) for product in declared)), document_title)
    found = identifiers(declared, pairs)
    images = (property_text(product.get("image")) for product in declared)
    return Page(
        title=title[:MAX_TITLE_CHARACTERS] or None,
        brand=found.get("brand") or marked_brand(tree, title) or brand_in_scripts(html, title),
        gtin=found.get("gtin") or gtin_in_prose(tree, regions),
        mpn=found.get("mpn"),
        sku=found.get("sku") or sku_in_text(tree) or sku_in_url(url),
        image=next((image for image in images if image.startswith(("http://", "https://"))), None),
        attributes=_first_that_fit(pairs),
    )


def _with_declared(visible: list[Pair], declared: list[Item]) -> list[Pair]:
    """Colour, weight and the like repeat a visible specification under other names, so they only stand in for one."""
    added = next(filter(None, (list(additional_properties(product)) for product in declared)), [])
    if len(visible) < _PAIRS_IN_A_SPECIFICATION:
        added += [
            pair for product in declared for pair in (*standard_properties(product), *described_properties(product))
        ]
    shown = {name.lower() for name, _ in visible}
    new = [(name, value) for name, value in added if is_plausible(name, value) and name.lower() not in shown]
    return list(dict.fromkeys(visible + new))


def _first_that_fit(pairs: list[Pair]) -> tuple[Pair, ...]:
    totals = list(accumulate([len(name) + len(value) for name, value in pairs[:MAX_PAIRS]]))
    return tuple(pairs[: bisect(totals, MAX_CHARACTERS_IN_PAIRS)])


def _main_heading(headings: list[LexborNode], document_title: str) -> tuple[LexborNode | None, str]:
    """A logo or a dialog may also be an `h1`; the product's shares most words with the document's title."""
    words = set(document_title.lower().split())
    texts = [(node, text) for node in headings[:20] if (text := text_of(node))]
    best = max(texts, key=lambda found: len(words.intersection(found[1].lower().split())), default=(None, ""))
    is_in_a_menu = any(node.tag == "li" for node in lineage(best[0]))
    return (None, "") if is_in_a_menu and words.isdisjoint(best[1].lower().split()) else best


def _canonical_url(links: list[LexborNode]) -> str | None:
    return next((link.attrs.get("href") for link in links if link.attrs.get("rel") == "canonical"), None)
