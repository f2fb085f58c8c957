"""Stored rows as Arrow batches."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from recloom_jobs.store.files import Files

if TYPE_CHECKING:
    import pyarrow as pa

ROWS_PER_BATCH = 1 << 16


def read_batches(
    files: Files, folder: str, columns: list[str] | None = None, rows: int = ROWS_PER_BATCH
) -> Iterator[pa.RecordBatch]:
    import pyarrow.parquet as pq

    for file in files.below(folder):
        with files.open(file.uri) as stream:
            yield from pq.ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False).iter_batches(
                rows, columns=columns, use_threads=False
            )
