"""How a catalog file is laid out, so that new rows can be written like its own."""

import codecs
from contextlib import suppress
from pathlib import Path
from typing import Literal

from prodsynth.feeds.catalog import open_catalog
from prodsynth.feeds.dialects.plain_form import dialect_of
from prodsynth.feeds.formats.content import ZIP, peek, read_parts
from prodsynth.feeds.formats.delimited import open_delimited
from prodsynth.feeds.formats.text import decode, encoding_of, split_lines
from prodsynth.feeds.row import Unreadable
from prodsynth.records import Record


class Layout(Record, frozen=True):
    kind: Literal["delimited", "json", "xlsx", "other"]
    header: tuple[str, ...]
    fields: dict[str, str]  # "id", "category", "title" or "attributes" -> its heading
    dialect: str = ""
    separator: str = ","
    encoding: str = "utf-8"
    line_end: str = "\r\n"


def read_layout(path: Path) -> Layout:
    table = open_catalog(path, str(path))
    header, fields, dialect = table.header, table.columns.headings(table.header), dialect_of(table.header).name
    for _, chunks in read_parts(path):
        head, chunks = peek(chunks)
        if head.startswith((ZIP, b"PAR1")):
            return Layout("xlsx" if head.startswith(ZIP) else "other", header, fields, dialect)
        opening = next(decode(head, iter([head])))
        if not isinstance(table.sample[0].cells, list):
            return Layout("json", header, fields, dialect)
        with suppress(Unreadable):  # XML
            _, separator, whole, _, _ = open_delimited(split_lines(decode(head, chunks)), table.columns, True)
            if not opening.lstrip().startswith("<"):
                line_end = "\r\n" if "\r\n" in opening else "\n"
                return Layout(
                    "delimited",
                    tuple(whole),
                    table.columns.headings(whole),
                    dialect,
                    separator,
                    _encoding(head),
                    line_end,
                )
        break
    return Layout("other", header, fields, dialect)


def _encoding(head: bytes) -> str:
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    encoding, errors = encoding_of(head)
    try:
        codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeDecodeError:
        return errors.removeprefix("prodsynth-") if encoding == "utf-8" else encoding
    return encoding
