"""Stored rows, for Spark and for the driver."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from recloom_jobs.store.files import Files, for_reading, for_writing

if TYPE_CHECKING:
    import pyarrow as pa
    from pyspark.sql import DataFrame

    from recloom_jobs.run.runner import Run

_SPARK_SCHEMA = b"org.apache.spark.sql.parquet.row.metadata"
_BATCH_ROWS = 1 << 16


def write_rows(frame: DataFrame, folder: str, **aggregates: str) -> dict[str, Any]:
    """Writes the rows, and in the same pass works out their number, as `rows`, and the given SQL aggregates."""
    from pyspark.sql import Observation
    from pyspark.sql.functions import expr

    observation = Observation()
    columns = [expr(sql).alias(name) for name, sql in {"rows": "count(*)", **aggregates}.items()]
    frame.observe(observation, *columns).write.parquet(for_writing(folder))
    return dict(observation.get)


def read_rows(run: Run, folder: str) -> DataFrame:
    import pyarrow.parquet as pq
    from pyspark.sql.types import StructType

    # Left to find the schema itself, Spark would run a job for it.
    files = run.files(folder)
    with files.open(files.below(folder)[0].uri) as stream:
        schema = (pq.ParquetFile(stream).metadata.metadata or {}).get(_SPARK_SCHEMA)
    reader = run.spark.read if schema is None else run.spark.read.schema(StructType.fromJson(json.loads(schema)))
    return reader.parquet(for_reading(folder))


def stream_rows(
    run: Run, folder: str, columns: list[str] | None = None, rows: int = _BATCH_ROWS
) -> Iterator[pa.RecordBatch]:
    """Brings the rows to the driver a batch at a time, without a Spark job."""
    return read_batches(run.files(folder), folder, columns, rows)


def read_batches(
    files: Files, folder: str, columns: list[str] | None = None, rows: int = _BATCH_ROWS
) -> Iterator[pa.RecordBatch]:
    import pyarrow.parquet as pq

    for file in files.below(folder):
        with files.open(file.uri) as stream:
            yield from pq.ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False).iter_batches(
                rows, columns=columns, use_threads=False
            )
