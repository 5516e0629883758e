"""The main product's visible attribute-value pairs."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from selectolax.lexbor import LexborHTMLParser, LexborNode

from prodsynth.pages.extraction.layouts import (
    COLONS,
    block_around,
    definitions,
    follows_a_name,
    grid_rows,
    is_prose,
    named_lines,
    table_rows,
)
from prodsynth.pages.extraction.regions import Region, Regions, is_marked_foreign
from prodsynth.pages.extraction.vocabulary import SELLING_NAME, SELLING_VALUE
from prodsynth.records import Pair

MAX_NAME_CHARACTERS = 200
MAX_VALUE_CHARACTERS = 20_000

_MAX_ROWS = 5000
_MAX_CELLS = 10_000
_SECOND_CELLS = (
    ":is(div,li,p)>:is(div,span,b,strong,p,label,h3,h4,h5,h6):first-child:not(:has(>a>img,>div>div,li,input))"
    "+:is(div,span,p,a,b,strong,ul)"
)
_NAMED_LINES = ':lexbor-contains(":"),:lexbor-contains("："),li>:is(b,strong):first-child,li:lexbor-contains(" - ")'
_LINE_BLOCKS = {"li", "p", "div", "td", "section", "article", "main", "body"}
_GRID_ROWS = {"div", "li", "p"}

Block = tuple[LexborNode, list[LexborNode], Region]


def visible_pairs(tree: LexborHTMLParser, regions: Regions) -> Iterator[Pair]:
    """Selectors find the rows of each layout. Rows with one parent form a block, which is judged as a whole."""
    taken: set[int] = set()
    rows_and_terms = tree.css("tr,dt")
    for block, rows, region in _blocks(rows_and_terms, {"tr"}, regions):
        if block.tag != "thead" and (pairs := _kept(table_rows(_header_row(block) + rows), region)):
            taken.update([row.mem_id for row in rows])
            yield from pairs
    for _, terms, region in _blocks(rows_and_terms, {"dt"}, regions):
        yield from _kept(definitions(terms), region)

    two_celled = [cell.parent for cell in tree.css(_SECOND_CELLS)[:_MAX_CELLS] if follows_a_name(cell)]
    for block, rows, region in _blocks(two_celled, _GRID_ROWS, regions):
        by_row = grid_rows(rows, region is Region.SPECIFICATION)
        if by_row and not _is_in_a_pair(block, taken) and (pairs := _kept(chain(*by_row.values()), region)):
            taken.update(by_row)
            yield from pairs

    named = [block_around(node) for node in tree.css(_NAMED_LINES)]
    for block, lines, region in _blocks(named, _LINE_BLOCKS, regions):
        if not _is_in_a_pair(block, taken):
            lines = [line for line in lines if line.mem_id not in taken and not is_marked_foreign(line)]
            yield from _kept(named_lines(lines, region is Region.SPECIFICATION), region)


def is_plausible(name: str, value: str) -> bool:
    return "{{" not in value[:200] and 0 < len(name) <= MAX_NAME_CHARACTERS and 0 < len(value) <= MAX_VALUE_CHARACTERS


def _blocks(candidates: Iterable[LexborNode | None], tags: set[str], regions: Regions) -> Iterator[Block]:
    rows = {row.mem_id: row for row in candidates if row is not None and row.tag in tags}
    blocks: dict[int, tuple[LexborNode, list[LexborNode]]] = {}
    for row in islice(rows.values(), _MAX_ROWS):
        if (parent := row.parent) is not None:
            blocks.setdefault(parent.mem_id, (parent, []))[1].append(row)
    for parent, members in blocks.values():
        region = regions.of(members[0] if len(members) == 1 and members[0].tag in ("div", "p") else parent)
        if region is Region.SPECIFICATION or region is Region.UNKNOWN:
            yield parent, members, region


def _header_row(section: LexborNode) -> list[LexborNode]:
    before = section.prev
    if before is not None and before.is_text_node:
        before = before.prev
    if before is None or before.tag != "thead":
        return []
    return [row for row in before.iter() if row.css_first("td") is None][-1:]


def _is_in_a_pair(node: LexborNode | None, taken: set[int]) -> bool:
    """What is inside a name or a value belongs to it."""
    for _ in range(4):
        if node is None:
            break
        if node.mem_id in taken or node.tag in ("dt", "dd"):
            return True
        node = node.parent
    return False


def _kept(found: Iterable[Pair], region: Region) -> list[Pair]:
    """A specification is taken at its word. Elsewhere, a block that is mostly about the sale is dropped whole."""
    pairs = [(name, value) for label, value in found if is_plausible(name := label.rstrip(":： "), value)]
    if region is Region.SPECIFICATION:
        return pairs
    kept = [pair for pair in pairs if _describes_a_product(*pair)]
    return kept if len(kept) * 2 >= len(pairs) else []


def _describes_a_product(name: str, value: str) -> bool:
    if name == value or is_prose(name) or not any(map(str.isalpha, name)) or value.endswith(COLONS) or value in "()":
        return False
    return not SELLING_NAME.search(name.lower()) and not SELLING_VALUE.search(value.lower())
