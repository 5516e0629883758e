"""Rows from a JSON array, also one wrapped in objects, read a record at a time."""

import re
from collections.abc import Iterator

from prodsynth.feeds.columns import Columns
from prodsynth.feeds.formats.json_lines import parse_record
from prodsynth.feeds.formats.record_paths import RecordPath, Seen, find_records
from prodsynth.feeds.formats.text import Window
from prodsynth.feeds.row import MAX_NESTING, MAX_ROW_CHARACTERS, TOO_DEEP, TOO_LONG, BadRow, Row, Unreadable, cut_row

# A string ends at a line break too, so that a stray quote spoils one line only.
_STRING = r'"(?:[^"\\\n]++|\\.?)*+"?'
_TOKEN = re.compile(rf"({_STRING})\s*+(:)?|[{{}}\[\]]")
_TO_BRACE = re.compile(rf'(?:[^"{{}}]++|{_STRING})*+([{{}}])')


class _Nesting:
    """Follows the tokens. Each open bracket has a name: its key, or "*" in an array or under an id."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._key = "*"

    def step(self, token: re.Match[str]) -> None:
        if token[2]:
            key = token[1].strip('"')
            self._key = "*" if re.search(r"\d", key) else key
            return
        if token[0] in "{[":
            self.names.append(self._key)
        elif token[0] in "}]":
            del self.names[-1:]
        self._key = "*"


def read_json_document(window: Window, columns: Columns) -> Iterator[Row | BadRow]:
    found = find_records(window, _survey, columns, "JSON")
    path = list(found[0]) if found else None
    nesting, position = _Nesting(), 0
    while True:
        position = window.release(position)
        token = _TOKEN.search(window.text, position)
        if token is None or token.end() == len(window.text):
            if len(window.text) - position > 2 * MAX_ROW_CHARACTERS and not (token and token[0] in "{}[]"):
                raise Unreadable(f"{window.place(position)}: {TOO_LONG}")
            if window.grow():
                continue
        if token is None:
            break
        nesting.step(token)
        position = token.end()
        if len(nesting.names) > MAX_NESTING:
            raise Unreadable(f"{window.place(position)}: {TOO_DEEP}")
        if token[0] == "{" and nesting.names == path:
            place = window.place(token.start())
            if (end := _end_of_object(window, position, place)) is None:
                yield cut_row(place)
                return
            yield parse_record(place, window.text[token.start() : end])
            nesting.names.pop()
            position = end
    if nesting.names or window.cut:
        yield cut_row(window.place(len(window.text)))


def _end_of_object(window: Window, start: int, place: str) -> int | None:
    depth, position = 1, start
    while depth:
        if position - start > MAX_ROW_CHARACTERS:
            raise Unreadable(f"{place}: {TOO_LONG}")
        if brace := _TO_BRACE.match(window.text, position):
            depth += 1 if brace[1] == "{" else -1
            position = brace.end()
        elif len(window.text) - start > MAX_ROW_CHARACTERS:
            raise Unreadable(f"{place}: {TOO_LONG}")
        elif not window.grow():
            return None
    return position


def _survey(text: str) -> dict[RecordPath, Seen]:
    seen: dict[RecordPath, Seen] = {}
    nesting = _Nesting()
    for token in _TOKEN.finditer(text):
        nesting.step(token)
        if len(nesting.names) > MAX_NESTING:
            if seen:
                break
            raise Unreadable(TOO_DEEP)
        if token[0] == "{":
            seen.setdefault(tuple(nesting.names), Seen(token.start())).count += 1
        elif token[2] and (owner := seen.get(tuple(nesting.names))):
            owner.names.add(token[1].strip('"'))
    return seen
