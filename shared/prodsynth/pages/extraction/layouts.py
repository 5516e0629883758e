"""The ways that pages lay out attribute-value pairs, one function each.

Section 4 of the paper reads table rows of two cells alone.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from selectolax.lexbor import LexborNode

from prodsynth.pages.extraction.text import INLINE, lines_of, marks_of, text_of
from prodsynth.records import Pair
from prodsynth.text.terms import fold
from prodsynth.text.units import UNITS

COLONS = (":", "：")

_MAX_CELLS = 40
_MIN_REPEATS = 3
_MAX_NODES_IN_NAME = 20
_MAX_CHARACTERS_IN_NAME = 200
_NAME_MARK = re.compile("label|name|key|term|title")
# Not the colon of a ratio, a time or a URL.
_SEPARATOR = re.compile(r"：|(?<!\d):(?!//)|:(?![\d/])")
_IN_PROSE = re.compile(r'[!?"{|。，]|^\d+[).] ')
_DASH = re.compile(r"(?<=[^\W\d]) [-–] (?=\d)")
_BULLETS = "-–•·*►▪●✓✔ "


def table_rows(rows: list[LexborNode]) -> Iterator[Pair]:
    """One section of a table: one pair a row, several side by side, or names above their values."""
    cells = [[cell for cell in islice(row.iter(), _MAX_CELLS) if cell.tag in ("td", "th")] for row in rows]
    has_header = len(cells) > 1 and _all_headers(cells[0]) and not _all_headers(cells[1])
    if has_header and len(cells) == 2 and len(cells[0]) == len(cells[1]) > 2:
        yield from ((text_of(name) or "", text_of(value) or "") for name, value in zip(*cells, strict=True))
        return
    shared, left = None, 0  # a value that spans rows
    for row in cells[has_header:]:
        left -= 1
        if len(row) == 1 and shared is not None and left > 0:
            row = [*row, shared]
        elif len(row) == 2 and (span := row[1].attrs.get("rowspan") or "").isdecimal():
            shared, left = row[1], int(span[:3])
        if len(row) == 3 and "rowspan" in row[0].attrs:
            row = row[1:]  # the section's title
        if len(row) < 2 or not (name := text_of(row[0])):
            continue
        if len(row) == 2:
            yield name, text_of(row[1]) or ""
            continue
        texts = [name, *(text_of(cell) or "" for cell in row[1:])]
        if len(row) % 2 == 0 and _alternates(row, texts):
            yield from zip(texts[::2], texts[1::2], strict=True)
        elif len(row) == 3 and (texts[1] in ("", *COLONS) or not texts[2]):
            yield name, texts[2] or texts[1]
        elif len(row) == 3 and texts[1][:1].isdigit() and fold(texts[2]) in UNITS:
            yield name, f"{texts[1]} {texts[2]}"
        elif len(row) == 4 and not has_header and _is_unmarked_double(cells, texts):
            yield from zip(texts[::2], texts[1::2], strict=True)


def _all_headers(row: list[LexborNode]) -> bool:
    return len(row) > 1 and all(cell.tag == "th" for cell in row)


def _alternates(row: list[LexborNode], texts: list[str]) -> bool:
    looks = [(cell.tag, cell.attrs.get("class"), cell.css_first("b,strong") is None) for cell in row[:4]]
    return looks[0] == looks[2] != looks[1] == looks[3] or all(text.endswith(COLONS) for text in texts[::2] if text)


def _is_unmarked_double(cells: list[list[LexborNode]], texts: list[str]) -> bool:
    """Plain cells hold two pairs if the first and third columns are different words throughout."""
    names = [text_of(cell) or "" for row in cells[:8] if len(row) == 4 for cell in row[::2]]
    are_words = all(len(name) > 2 and name[0].isalpha() and not name[-1].isdigit() for name in names)
    return are_words and len(set(names)) == len(names) > 2 and texts[1] != texts[3]


def definitions(terms: list[LexborNode]) -> Iterator[Pair]:
    for term in terms:
        name = text_of(term) or ""
        node = term.next
        while node is not None and node.tag != "dt":
            if node.tag == "dd":
                yield name, text_of(node) or ""
            node = node.next


def follows_a_name(cell: LexborNode) -> bool:
    """Whether a short text comes before this second cell, or else is in it, after an icon and before a value."""
    before = cell.prev
    while before is not None and not before.is_element_node:
        before = before.prev
    if before is not None and (name := before.text(strip=True)):
        return len(name) <= _MAX_CHARACTERS_IN_NAME and (cell.first_child is not None or _has_next_cell(cell))
    return cell.first_child is not None and _has_next_cell(cell)


def _has_next_cell(cell: LexborNode) -> bool:
    after = cell.next
    return after is not None and (after.is_element_node or after.next is not None)


def grid_rows(rows: list[LexborNode], is_specification: bool) -> dict[int, list[Pair]]:
    """The pairs of sibling elements with two cells each, by `mem_id`."""
    is_repeated = len(rows) >= _MIN_REPEATS
    if not (is_specification or is_repeated):
        rows = [row for row in rows if _may_be_labelled(row)]
    found = [(row, cells) for row in rows if (cells := _cells(row, is_specification))]
    pairs: dict[int, list[Pair]] = {}
    for row, cells in found:
        for name_cell, name, value_cell, value in cells:
            first = _role(name_cell)
            if first == "value" and _role(value_cell) == "name":
                name, value = value, name
            elif not (is_specification or name.endswith(COLONS)):
                is_one_of_many = len(found) >= _MIN_REPEATS and _reads_as_data(name_cell, name, value_cell, value)
                if not is_one_of_many and not (first == "name" and _is_marked_value(value_cell, row)):
                    continue
            pairs.setdefault(row.mem_id, []).append((name, value))
    return pairs


def _may_be_labelled(row: LexborNode) -> bool:
    """A quick look that spares reading most of a page's layout elements."""
    cell = next(row.iter())
    child = cell.first_child
    if child is None:
        return False
    if child.next is not None and child.next.next is not None:
        return "label" in marks_of(cell)
    return _role(cell) is not None or (child.text_content or "").rstrip().endswith(COLONS)


def _is_marked_value(cell: LexborNode, row: LexborNode) -> bool:
    role = _role(cell)
    is_listed = row.parent is not None and row.parent.tag == "li"
    return role == "value" or (role is None and is_listed and "label" in marks_of(next(row.iter())))


def _reads_as_data(name_cell: LexborNode, name: str, value_cell: LexborNode, value: str) -> bool:
    """Menus, filters and slogans also come as rows of two cells."""
    if not name[0].isalpha() or len(value) > 80 or value.startswith("("):
        return False
    is_slogan = name_cell.tag in ("h3", "h4") and value.endswith(".")
    return not is_slogan and name_cell.css_first("a,img") is None and len(value_cell.css("a,img")) <= 1


def _role(cell: LexborNode) -> str | None:
    marks = cell.attrs.get("class")
    return _role_by_class(marks[:300].lower()) if marks else None


@lru_cache(maxsize=4096)
def _role_by_class(marks: str) -> str | None:
    return "value" if "value" in marks else "name" if _NAME_MARK.search(marks) else None


def _cells(row: LexborNode, is_specification: bool) -> list[tuple[LexborNode, str, LexborNode, str]]:
    """A row's name and value, or those of a flat grid in which names and values alternate."""
    filled: list[tuple[LexborNode, str]] = []
    for cell in row.iter(include_text=True):
        if (own := cell.text_content) is not None:
            if own.strip(" \t\r\n\xa0:"):
                return []
            continue
        if not cell.is_element_node:  # a comment
            continue
        is_name = len(filled) % 2 == 0
        text = text_of(cell, _MAX_NODES_IN_NAME if is_name else 60 if is_specification else 30)
        if text is None or cell.tag in ("table", "dl", "dt", "li") or (is_name and len(text) > _MAX_CHARACTERS_IN_NAME):
            return []
        if text and not (text in COLONS and cell.next is not None):
            filled.append((cell, text))
        if len(filled) == 3 and not (is_specification and _look(filled[0][0]) == _look(cell) != _look(filled[1][0])):
            return []
    if len(filled) % 2 or any(_holds_rows(cell) for cell, _ in filled):
        return []
    return [(*name, *value) for name, value in zip(filled[::2], filled[1::2], strict=True)]


def _look(cell: LexborNode) -> tuple[str | None, str | None]:
    return cell.tag, cell.attrs.get("class")


def _holds_rows(cell: LexborNode) -> bool:
    """A section's heading and its rows are also two cells, and so are two rows."""
    child = cell.first_child
    if child is None or (child.next is None and child.is_text_node):
        return False
    parts = [part for part in cell.text(separator="\0", strip=True).split("\0") if part]
    if len(parts) < 2:
        return False
    return any(_SEPARATOR.search(part) for part in parts[:-1]) or bool(cell.css_first(_NESTED_ROW))


_NESTED_ROW = ":is(div,li)>:is(div,span,b,strong,h3,h4):not(:empty)+:is(div,span,p):not(:empty)"


def named_lines(blocks: list[LexborNode], is_specification: bool) -> Iterator[Pair]:
    """Lines of the form `Name: value`, or with the name in an element of its own."""
    for block in blocks:
        for label, line in (part for found in lines_of(block) for part in _parted(*found)):
            if len(label) > 1 and label.endswith(COLONS) and line.startswith(label):
                name, value = label, line[len(label) :]
            elif label.endswith((" -", " –")) and line.startswith(label):
                name, value = label[:-2], line[len(label) :]
            elif separator := _SEPARATOR.search(line):
                name, value = line[: separator.start()].lstrip(_BULLETS), line[separator.end() :]
            elif is_specification and block.tag == "li" and label and line.startswith(f"{label} "):
                name, value = label, line[len(label) :]
            elif is_specification and block.tag == "li" and (dash := _DASH.search(line)):
                name, value = line[: dash.start()], line[dash.end() :]
            else:
                continue
            if (is_specification and block.tag == "li") or (len(value) <= 200 and not is_prose(name)):
                yield name, value.strip()


def _parted(label: str, line: str) -> list[tuple[str, str]]:
    """Several pairs may share a line, with bars between."""
    parts = line.split(" | ") if " | " in line else ()
    return [("", part) for part in parts] if parts and all(map(_SEPARATOR.search, parts)) else [(label, line)]


def is_prose(name: str) -> bool:
    return len(name) > 50 or name.count(" ") > 5 or bool(_IN_PROSE.search(name))


def block_around(node: LexborNode) -> LexborNode:
    for _ in range(8):
        if node.tag not in INLINE or (parent := node.parent) is None:
            break
        node = parent
    return node
