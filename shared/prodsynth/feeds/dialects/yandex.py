"""What Yandex's YML states outside an offer or in pieces: the category tree, and titles made of a model."""

import html
import re

from prodsynth.feeds.row import MAX_NESTING, Cell

_CATEGORY = re.compile(r"<category\s([^<>]*)>\s*+(?:<!\[CDATA\[([^\]]{0,500})\]\]>|([^<]*))")
_ATTRIBUTE = re.compile(r"""\b(id|parentId)\s*=\s*["']([^"']*)""", re.IGNORECASE)


def category_paths(preamble: str) -> dict[str, str]:
    tree: dict[str | None, tuple[str, str]] = {}
    for tag, raw, escaped in _CATEGORY.findall(preamble):
        attributes = {name.lower(): value for name, value in _ATTRIBUTE.findall(tag)}
        tree[attributes.get("id")] = (raw or html.unescape(escaped)).strip(), attributes.get("parentid", "")
    paths = {}
    for category in filter(None, tree):
        line = [category]
        while (parent := tree[line[-1]][1]) in tree and parent not in line and len(line) < MAX_NESTING:
            line.append(parent)
        paths[category] = " > ".join(tree[step][0] for step in reversed(line))
    return paths


def with_yandex_fields(cells: list[Cell], categories: dict[str, str]) -> list[Cell]:
    texts = {name: value for name, value in reversed(cells) if isinstance(value, str) and value}
    if path := categories.get(texts.get("categoryId", "")):
        cells = [("category", path), *(cell for cell in cells if cell[0] != "categoryId")]
    if "name" not in texts and "model" in texts:
        cells.append(("name", " ".join(texts[part] for part in ("typePrefix", "vendor", "model") if part in texts)))
    return cells
