"""Finding where an XML or JSON document keeps its records."""

from collections.abc import Callable
from dataclasses import dataclass, field

from prodsynth.feeds.columns import Columns, plain_name
from prodsynth.feeds.formats.text import Window
from prodsynth.feeds.row import MAX_NESTING, TOO_DEEP, CutShort, Unreadable

SEARCHED_CHARACTERS = 16_000_000
RecordPath = tuple[str, ...]

_RECORDS = {"item", "entry", "offer", "product", "shopitem", "o", "article", "artikel", "produkt", "produit", "prod"}
_WRAPPERS = {"rss", "channel", "feed", "shop", "ymlcatalog"}
_OTHER_THINGS = {
    *("category", "categories", "currencies", "brands", "manufacturers", "author", "image", "images", "links"),
    *("param", "attributes", "attrs", "properties", "options", "shipping", "error", "errors"),
}


@dataclass
class Seen:
    """The elements or objects at one path."""

    first: int  # position in the text
    count: int = 0
    names: set[str] = field(default_factory=set)


def find_records(
    window: Window, survey: Callable[[str], dict[RecordPath, Seen]], columns: Columns, kind: str
) -> tuple[RecordPath, int] | None:
    """The records' path and the first one's position, or None for a feed that lists nothing."""
    while True:
        more = window.grow(max(1, 3 * len(window.text)))
        seen = survey(window.text)
        scores = {path: score for path, found in seen.items() if (score := _score(path, found, columns))}
        # Records' variants are not records. But <products name="Shop" id="1"> must not hide its products.
        named = {
            path for path in scores if _is_named_as_record(path) and scores[path] >= 4 and path[-1][-1] not in "sS"
        }
        outermost = [path for path in scores if not any(path[:end] in named for end in range(len(path)))]
        best = max(outermost, key=lambda path: (scores[path], seen[path].count, -len(path)), default=None)
        last_look = not more or len(window.text) >= SEARCHED_CHARACTERS
        if best is not None and (last_look or (scores[best] >= 4 and seen[best].count > 1)):
            return best, seen[best].first
        if last_look:
            break
    if window.cut:
        raise CutShort
    if not more and seen and all(_is_frame(path) for path in seen) and any(map(_is_wrapper, seen)):
        return None
    if any(len(path) >= MAX_NESTING for path in seen):
        raise Unreadable(TOO_DEEP)
    within = f" within the limit of the first {SEARCHED_CHARACTERS:,} characters" if more else ""
    raise Unreadable(f"not a feed or table: {kind} in which no record has a {' and a '.join(columns.required)}{within}")


def _score(path: RecordPath, seen: Seen, columns: Columns) -> int:
    if _is_wrapper(path) or _OTHER_THINGS.intersection(map(plain_name, path)):
        return 0
    # In <products><product>, the inner name is the record's and not a title's. Yandex composes titles of models.
    names = {"title" if name == "model" else name for name in seen.names if name != "product"}
    if columns.missing(names):
        return 0
    fields = columns.found(names)
    return len(fields) + 2 * ("price" in fields) + 2 * _is_named_as_record(path) + (seen.count > 1)


def _is_named_as_record(path: RecordPath) -> bool:
    name = next((plain_name(name) for name in reversed(path) if name != "*"), "")
    return name.removesuffix("s") in _RECORDS


def _is_wrapper(path: RecordPath) -> bool:
    return bool(path) and plain_name(path[-1]) in _WRAPPERS


def _is_frame(path: RecordPath) -> bool:
    return not path or plain_name(path[-1]) not in _RECORDS
