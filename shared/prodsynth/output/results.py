"""Writes a run's result to a folder."""

import csv
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import msgspec

from prodsynth.errors import ProdsynthError
from prodsynth.output.trace import TRACE_FILE, write_trace
from prodsynth.records import RunResult
from prodsynth.text.spreadsheets import original_cell as original_cell  # a public name
from prodsynth.text.spreadsheets import spreadsheet_safe as spreadsheet_safe

CORRESPONDENCE_COLUMNS = ("merchant", "category", "merchant_attribute", "catalog_attribute", "score", "accepted")


def prepare_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError as error:
        raise ProdsynthError(f"{folder}: is a file, not a folder") from error
    except OSError as error:
        raise ProdsynthError(f"{folder}: cannot create the folder: {error.strerror}") from error
    if not os.access(folder, os.W_OK):
        raise ProdsynthError(f"{folder}: cannot write to the folder")


def write_results(result: RunResult, folder: Path) -> None:
    prepare_folder(folder)
    write_json_lines(folder / "products.jsonl", result.products)
    write_json_lines(folder / "offers.jsonl", result.outcomes)
    with replacing(folder / TRACE_FILE) as draft, draft.open("wb") as file:
        write_trace(result, file)
    rows = (
        (c.merchant, c.category, c.merchant_attribute, c.catalog_attribute, f"{c.score:.6f}", str(c.accepted).lower())
        for c in result.correspondences
    )
    write_csv(folder / "correspondences.csv", CORRESPONDENCE_COLUMNS, rows)


def write_json_lines(path: Path, records: Iterable[object]) -> None:
    encoder = msgspec.json.Encoder()
    with replacing(path) as draft, draft.open("wb") as file:
        file.writelines(encoder.encode(record) + b"\n" for record in records)


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(spreadsheet_safe, columns))
        writer.writerows(map(spreadsheet_safe, row) for row in rows)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Keep the earlier file until the new one is whole."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise ProdsynthError(f"{path}: cannot write: {error.strerror}") from error
    finally:
        draft.unlink(missing_ok=True)
