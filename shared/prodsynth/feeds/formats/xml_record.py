"""One XML record as cells. The parser never sees a DTD, so it has no entity to expand or fetch."""

import html
import re
from html.entities import html5
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from prodsynth.feeds.cells import UnusableValue, as_entry
from prodsynth.feeds.row import MAX_NESTING, TOO_DEEP, Cell, Detail

OPAQUE = r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)"
GROUPS = ("text", "uri", "cat")  # Awin sorts a product's fields into these
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FAULTS = re.compile(rf"{OPAQUE}|&(?:#?\w{{1,32}};)?|</?(?i:br|hr)\s*/?>|<(?![^\W\d]|[/?])", re.DOTALL)
_MARKUP = {"p", "br", "b", "strong", "em", "ul", "ol", "div", "span", "table", "h1", "h2", "h3", "sup", "sub"}


def parse_element(text: str) -> Element:
    try:
        return _parse(text)
    except expat.ExpatError:
        return _parse(_FAULTS.sub(_repair, _CONTROLS.sub(" ", text)))


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def record_cells(record: Element) -> list[Cell]:
    cells: list[Cell] = list(_attributes(record).items())
    for child in record:
        name, value = local_name(child.tag), _value(child, 1)
        if entries := _entries(value) if "name" in child.attrib or len(child) else []:
            cells += entries
        elif name in GROUPS and isinstance(value, dict):
            cells += value.items()
        elif name == "link" and child.get("rel", "alternate") != "alternate":
            continue
        else:
            cells.append((name, value))
    return cells


def leading_cells(text: str) -> list[Cell]:
    """What can be read of a broken record without parsing it."""
    attributes = re.findall(r"""\s([\w:]+)=["']([^"']*)["']""", text[:1000].partition(">")[0])
    elements = re.findall(r"<([\w:]+)>([^<]*)</\1>", text[:10_000])
    return [(local_name(name), html.unescape(value)) for name, value in attributes + elements]


def _parse(text: str) -> Element:
    builder = TreeBuilder()
    parser = expat.ParserCreate()  # without namespaces, which are declared outside the record or not at all
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(text, True)
    return builder.close()


def _repair(fault: re.Match[str]) -> str:
    text = fault[0]
    if text.startswith("<!"):
        return text
    if text.startswith("&#") or text[1:] in html5 and text.endswith(";"):
        return html.escape(_CONTROLS.sub(" ", html.unescape(text)))
    return html.escape(text) if text[0] == "&" or text == "<" else " "


def _attributes(element: Element) -> dict[str, str]:
    return {local_name(name): value for name, value in element.items() if not name.startswith(("xml", "xsi:"))}


def _value(element: Element, depth: int) -> object:
    """The element as JSON would have it."""
    if depth > MAX_NESTING:
        raise UnusableValue(TOO_DEEP)
    text = (element.text or "").strip()
    if len(element) and (text or element[0].tag in _MARKUP):
        return " ".join(" ".join(element.itertext()).split())
    if not len(element) and not element.attrib:
        return text
    parts: dict[str, object] = {**_attributes(element)}
    if not len(element):
        if "name" in parts:
            return {"value": text} | parts if text or len(parts) == 1 else parts
        if text:
            return f"{text} {unit}" if (unit := parts.get("currency") or parts.get("unit")) else text
        return parts.get("href") or parts.get("url") or parts
    children: dict[str, list[object]] = {}
    for child in element:
        children.setdefault(local_name(child.tag), []).append(_value(child, depth + 1))
    return parts | {name: values[0] if len(values) == 1 else values for name, values in children.items()}


def _entries(value: object) -> list[Cell]:
    """The name-value entries that a value is or wraps; none if it holds anything else."""
    if isinstance(value, dict):
        if entry := as_entry(value):
            return [(entry[0], Detail(entry[1]))]
        value = list(value.values())
    if not isinstance(value, list):
        return []
    groups = [_entries(inner) for inner in value if inner]
    return [entry for group in groups for entry in group] if all(groups) else []
