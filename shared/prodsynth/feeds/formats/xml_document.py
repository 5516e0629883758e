"""Rows from XML. Each record is cut out of the text and parsed alone, so that a broken one spoils no other."""

import re
from collections.abc import Iterator
from xml.parsers.expat import ExpatError

from prodsynth.feeds.cells import UnusableValue
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.dialects.standards import STANDARDS, Standard
from prodsynth.feeds.dialects.yandex import category_paths, with_yandex_fields
from prodsynth.feeds.formats.record_paths import SEARCHED_CHARACTERS, RecordPath, Seen, find_records
from prodsynth.feeds.formats.text import Window
from prodsynth.feeds.formats.xml_record import GROUPS, OPAQUE, leading_cells, local_name, parse_element, record_cells
from prodsynth.feeds.row import MAX_NESTING, MAX_ROW_CHARACTERS, TOO_DEEP, TOO_LONG, BadRow, Row, Unreadable, cut_row

_REST_OF_TAG = r"""((?:[^<>"']++|"[^"<]*+"|'[^'<]*+'|["'])*+)>"""
_ANY_TAG = re.compile(rf"{OPAQUE}|<(/?)([^\W\d][\w:.-]*+){_REST_OF_TAG}", re.DOTALL)
_ATTRIBUTE = re.compile(r"""(?<![\w:.-])([\w:.-]++)\s*=\s*["']([^"']*)""")


def read_xml(window: Window, columns: Columns) -> Iterator[Row | BadRow]:
    window.grow()
    root = next((tag[2] for tag in _ANY_TAG.finditer(window.text) if tag[2]), "")
    standard = STANDARDS.get(root.lower())
    found = _first_record(window, root, standard) if standard else find_records(window, _survey, columns, "XML")
    root = found[0][0] if found else next(tag[2] for tag in _ANY_TAG.finditer(window.text) if tag[2])
    path, position = found or ((root, "no-record"), 0)
    categories = category_paths(window.text[:position])
    names = f"{re.escape(path[-1])}|{re.escape(root)}"
    tags = re.compile(rf"{OPAQUE}|<(/?)({names})(?![\w:.-]){_REST_OF_TAG}", re.DOTALL)
    closed = False
    while tag := _next_tag(window, tags, position := window.release(position)):
        position = tag.end()
        is_empty = tag[3].endswith("/")
        if tag[1] or tag[2] != path[-1]:
            closed = tag[2] == root and (bool(tag[1]) or is_empty)
            continue
        place = window.place(tag.start())
        end = position if is_empty else _end_of_record(window, tags, tag)
        if end is None:
            yield cut_row(place)
            return
        position, closed = end, len(path) == 1
        text = window.text[tag.start() : end]
        try:
            cells = (standard.cells_of if standard else record_cells)(parse_element(text))
        except (ExpatError, UnusableValue) as error:
            yield BadRow(place, f"not valid XML: {str(error).partition(': line')[0]}", leading_cells(text))
        else:
            yield Row(place, with_yandex_fields(cells, categories) if categories or root == "yml_catalog" else cells)
    if window.cut or not closed:
        yield cut_row(window.place(len(window.text)))


def _first_record(window: Window, root: str, standard: Standard) -> tuple[RecordPath, int]:
    opening = re.compile(rf"<({'|'.join(standard.records)})[\s>]")
    while not (found := opening.search(window.text)):
        if len(window.text) > SEARCHED_CHARACTERS or not window.grow(len(window.text)):
            raise Unreadable(f"{root} with no {standard.records[0]} in its first {SEARCHED_CHARACTERS:,} characters")
    return (root, found[1]), found.start()


def _next_tag(window: Window, tags: re.Pattern[str], position: int) -> re.Match[str] | None:
    while True:
        for tag in tags.finditer(window.text, position):
            if tag[2]:
                return tag
        if len(window.text) - position > MAX_ROW_CHARACTERS:
            raise Unreadable(f"{window.place(position)}: {TOO_LONG}")
        if not window.grow():
            return None


def _end_of_record(window: Window, tags: re.Pattern[str], opening: re.Match[str]) -> int | None:
    """A record may hold elements of its own name. If it is never closed, the first of those is the next record."""
    depth, position, first_inner = 1, opening.end(), None
    while depth <= MAX_NESTING and position - opening.start() <= MAX_ROW_CHARACTERS:
        if not (tag := _next_tag(window, tags, position)):
            return first_inner
        if tag[2] != opening[2]:
            return first_inner or tag.start()
        position = tag.end()
        if tag[1]:
            depth -= 1
            if not depth:
                return position
        elif not tag[3].endswith("/"):
            depth += 1
            first_inner = first_inner or tag.start()
    if first_inner is None or depth > MAX_NESTING:
        raise Unreadable(f"{window.place(opening.start())}: {TOO_DEEP if first_inner else TOO_LONG}")
    return first_inner


def _survey(text: str) -> dict[RecordPath, Seen]:
    seen: dict[RecordPath, Seen] = {}
    path: RecordPath = ()
    for tag in _ANY_TAG.finditer(text):
        closing, name, rest = tag.groups()
        if not name:
            continue
        if closing:
            if name in path:
                path = path[: len(path) - 1 - path[::-1].index(name)]
            continue
        if not seen and name.lower() in ("html", "head", "body"):
            raise Unreadable("an HTML page, not a feed or table")
        if len(path) >= MAX_NESTING:
            continue
        attributes = dict(_ATTRIBUTE.findall(rest))
        if path:
            owner = path[:-1] if len(path) > 1 and path[-1] in GROUPS else path
            seen[owner].names.update([local_name(name), attributes.get("name", "")])
        own = seen.setdefault((*path, name), Seen(tag.start()))
        own.count += 1
        own.names.update(attributes)
        if not rest.endswith("/"):
            path = (*path, name)
    return seen
