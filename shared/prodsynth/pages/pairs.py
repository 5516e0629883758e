"""The main product's visible attribute-value pairs."""

from collections.abc import Iterable, Iterator

from selectolax.lexbor import LexborHTMLParser, LexborNode

from prodsynth.pages.layouts import COLONS, block_around, definitions, grid_rows, is_prose, named_lines, table_rows
from prodsynth.pages.regions import Region, Regions
from prodsynth.pages.vocabulary import SELLING_NAME, SELLING_VALUE
from prodsynth.records import Pair

MAX_NAME_CHARACTERS = 200
MAX_VALUE_CHARACTERS = 5000

_MAX_CANDIDATES = 5000
_FIRST_CELLS = ":is(div,span,b,strong,p,label,h3,h4,h5,h6):first-child+:is(div,span,p,a,b,strong,ul)"
_WITH_COLON = ':lexbor-contains(":"),:lexbor-contains("：")'
_LINE_BLOCKS = frozenset({"li", "p", "div", "td", "section", "article", "main", "body"})

Block = tuple[LexborNode, list[LexborNode]]


def visible_pairs(tree: LexborHTMLParser, regions: Regions) -> Iterator[Pair]:
    """Selectors find the rows of each layout. Rows with one parent form a block, which is judged as a whole."""
    taken: set[int] = set()
    rows_and_terms = tree.css("tr,dt")
    for block, rows, region in _blocks((node for node in rows_and_terms if node.tag == "tr"), regions):
        if block.tag != "thead" and (pairs := _kept(table_rows(_header_row(block) + rows), region)):
            taken.update(row.mem_id for row in rows)
            yield from pairs
    for _, terms, region in _blocks((node for node in rows_and_terms if node.tag == "dt"), regions):
        yield from _kept(definitions(terms), region)

    parents = (cell.parent for cell in tree.css(_FIRST_CELLS))
    for _, rows, region in _blocks((row for row in parents if row and row.tag in ("div", "li", "p")), regions):
        yield from _kept(grid_rows(rows, region is Region.SPECIFICATION), region)

    with_colon = (block_around(node) for node in tree.css(_WITH_COLON))
    for block, lines, region in _blocks((node for node in with_colon if node.tag in _LINE_BLOCKS), regions):
        if not _is_in_a_pair(block, taken):
            lines = [line for line in lines if regions.of(line) is not Region.OTHER]
            yield from _kept(named_lines(lines, region is Region.SPECIFICATION), region)


def is_plausible(name: str, value: str) -> bool:
    return 0 < len(name) <= MAX_NAME_CHARACTERS and 0 < len(value) <= MAX_VALUE_CHARACTERS


def _blocks(rows: Iterable[LexborNode], regions: Regions) -> Iterator[tuple[LexborNode, list[LexborNode], Region]]:
    blocks: dict[int, Block] = {}
    seen: set[int] = set()
    for row in rows:
        if row.mem_id not in seen and (parent := row.parent) is not None:
            seen.add(row.mem_id)
            blocks.setdefault(parent.mem_id, (parent, []))[1].append(row)
            if len(seen) == _MAX_CANDIDATES:
                break
    for parent, members in blocks.values():
        region = regions.of(members[0] if len(members) == 1 and members[0].tag == "div" else parent)
        if region is not Region.OTHER:
            yield parent, members, region


def _header_row(section: LexborNode) -> list[LexborNode]:
    before = section.prev
    if before is not None and before.is_text_node:
        before = before.prev
    if before is None or before.tag != "thead":
        return []
    return [row for row in before.iter() if row.css_first("td") is None][-1:]


def _is_in_a_pair(node: LexborNode | None, taken: set[int]) -> bool:
    """Lines inside a value belong to that value."""
    for _ in range(4):
        if node is None:
            break
        if node.mem_id in taken or node.tag == "dd":
            return True
        node = node.parent
    return False


def _kept(found: Iterable[Pair], region: Region) -> list[Pair]:
    """A specification is taken at its word. Elsewhere, a block that is mostly about the sale is dropped whole."""
    named = ((name.rstrip("".join(COLONS) + " "), value) for name, value in found)
    pairs = [pair for pair in named if is_plausible(*pair)]
    if region is Region.SPECIFICATION:
        return pairs
    kept = [pair for pair in pairs if _describes_a_product(*pair)]
    return kept if len(kept) * 2 >= len(pairs) else []


def _describes_a_product(name: str, value: str) -> bool:
    if name == value or is_prose(name) or not any(map(str.isalpha, name)) or value.endswith(COLONS):
        return False
    return not SELLING_NAME.search(name.lower()) and not SELLING_VALUE.search(value.lower())
