"""Rows from Parquet."""

from collections.abc import Iterator
from typing import IO

from prodsynth.feeds.formats.content import Allowance
from prodsynth.feeds.row import Row, Unreadable


def read_parquet(content: IO[bytes], allowance: Allowance) -> Iterator[Row]:
    try:  # imported here because pyarrow is large, and not every function has it
        import pyarrow
        import pyarrow.parquet
    except ImportError as error:
        raise Unreadable("a Parquet file, and pyarrow is not installed here") from error

    try:
        file = pyarrow.parquet.ParquetFile(content)
        allowance.spend(sum(file.metadata.row_group(group).total_byte_size for group in range(file.num_row_groups)))
        batches = file.iter_batches(batch_size=1000, use_threads=False)
        for number, record in enumerate((record for batch in batches for record in batch.to_pylist()), 1):
            record.pop("__index_level_0__", None)  # written by pandas
            yield Row(f"row {number}", record.items())
    except (pyarrow.ArrowException, ValueError, OverflowError, OSError) as error:
        raise Unreadable(f"a Parquet file that is damaged or cut short: {error}") from error
