"""The ways that pages lay out attribute-value pairs, one function each."""

from collections.abc import Callable, Iterator

from selectolax.lexbor import LexborHTMLParser, LexborNode

from prodsynth.records import Pair

_BLOCKS = frozenset({"br", "p", "div", "li", "ul", "ol", "dl", "dt", "dd", "hr", "h1", "h2", "h3", "h4", "h5", "h6"})
_MAX_NODES_IN_TEXT = 500


def table_rows(tree: LexborHTMLParser) -> Iterator[Pair]:
    """Rows of two cells, as in section 4 of the paper. The name may also be a header cell."""
    for row in tree.css("tr"):
        cells = [cell for cell in row.iter() if cell.tag in ("td", "th")]
        is_heading = row.parent is not None and row.parent.tag == "thead"
        if len(cells) == 2 and cells[1].tag == "td" and not is_heading:
            yield text_of(cells[0]), text_of(cells[1])


def definitions(tree: LexborHTMLParser) -> Iterator[Pair]:
    for term in tree.css("dt"):
        name = text_of(term)
        node = term.next
        while node is not None and node.tag != "dt":
            if node.tag == "dd":
                yield name, text_of(node)
            node = node.next


def list_items(tree: LexborHTMLParser) -> Iterator[Pair]:
    for item in tree.css("li"):
        name, _, value = text_of(item, stop_at=("table", "dl", "li")).replace("：", ":").partition(":")
        is_ratio_or_time = name[-1:].isdigit() and value[:1].isdigit()
        if not is_ratio_or_time and not value.startswith("//"):
            yield name, value.strip()


def text_of(node: LexborNode, stop_at: tuple[str, ...] = ("table",)) -> str:
    """The text as a browser shows it, or nothing if the node is a container rather than a name or a value."""
    parts: list[str] = []
    waiting: list[LexborNode | None] = [node.child]  # None ends a block
    for _ in range(_MAX_NODES_IN_TEXT):
        if not waiting:
            return " ".join("".join(parts).split())
        current = waiting.pop()
        if current is None:
            parts.append(" ")
            continue
        if (following := current.next) is not None:
            waiting.append(following)
        if current.tag in stop_at:
            break
        if current.tag == "-text":
            parts.append(current.text_content or "")
        elif current.tag in _BLOCKS:
            parts.append(" ")
            waiting.append(None)
        if (child := current.child) is not None:
            waiting.append(child)
    return ""


LAYOUTS: tuple[Callable[[LexborHTMLParser], Iterator[Pair]], ...] = (table_rows, definitions, list_items)
