"""Rows from Parquet."""

from collections.abc import Iterator
from typing import IO

from prodsynth.feeds.content import Unreadable
from prodsynth.feeds.row import Row


def read_parquet(content: IO[bytes]) -> Iterator[Row]:
    try:  # imported here because pyarrow is large, and not every function has it
        import pyarrow
        import pyarrow.parquet
    except ImportError as error:
        raise Unreadable("a Parquet file, and pyarrow is not installed here") from error

    try:
        batches = pyarrow.parquet.ParquetFile(content).iter_batches(batch_size=1000, use_threads=False)
        for number, record in enumerate((record for batch in batches for record in batch.to_pylist()), 1):
            record.pop("__index_level_0__", None)  # written by pandas
            yield Row(f"row {number}", record.items())
    except (pyarrow.ArrowException, ValueError) as error:
        raise Unreadable(f"a damaged Parquet file: {error}") from error
