"""TEMPORARY: DataFrame helpers for files that are not on `SqlSession` yet. Use none in converted code."""

from typing import Any

from recloom_jobs.runtimes.relations import query
from recloom_jobs.runtimes.shared import share
from recloom_jobs.runtimes.spark.executor import SparkExecutor, new_driver_folder
from recloom_jobs.runtimes.spark.sql import FrameRows

driver_folder = new_driver_folder


def write_rows(frame: Any, folder: str, **aggregates: str) -> Any:
    from recloom_jobs.runtimes.spark.sql import SparkSql

    return SparkSql(lambda: frame.sparkSession, None, None).write(FrameRows(frame), folder, aggregates)


def read_rows(run: Any, folder: str) -> Any:
    return run.sql.frame(run.rows(folder))


def select(run: Any, sql: str, **inputs: Any) -> Any:
    return run.sql.frame(query(sql, **{name: FrameRows(frame) for name, frame in inputs.items()}))


def ship(spark: Any, value: Any) -> Any:
    return share(SparkExecutor(lambda: spark, None), value)


def spread(run: Any, rows: Any, column: str) -> Any:
    from pyspark.sql.functions import xxhash64

    return rows.repartition(run.executor.workers * run.executor.threads, xxhash64(column)).sortWithinPartitions(column)
