"""Keeps one Spark session warm for the testing kit. Takes its log and `--conf=name=value` flags.

Requests come as JSON lines on standard input:
`{"reset": true}` undoes what jobs left in the session, and is answered with true. If Spark has ended, so does this.
`{"job": [script, *args], "cwd": folder}` runs a compiled job, and is answered with its exit code.
`{"rows": folder}` is answered with the Parquet there: `columns` as [name, type, is a map], and sorted `rows`.
"""

import importlib
import json
import os
import runpy
import sys
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyspark.sql import SparkSession

from recloom_jobs.runtimes.spark.runtime import SparkRuntime

_REPLIES = 3


def _serve(log: str, *flags: str) -> None:
    # Otherwise the JVM would hold the pipe open after this process has died.
    os.set_inheritable(_REPLIES, False)
    # Past the launcher's pipe, so that all that a job has logged is in the file by the time it is answered.
    with Path(log).open("ab") as file:
        os.dup2(file.fileno(), sys.stderr.fileno())
    sys.stdout = sys.stderr
    spark = SparkRuntime("recloom tests", dict(flag.removeprefix("--conf=").split("=", 1) for flag in flags)).spark
    with os.fdopen(_REPLIES, "w", buffering=1) as replies:
        for line in sys.stdin.buffer:
            print(json.dumps(_answer(json.loads(line), spark)), file=replies)


def _answer(request: dict[str, Any], spark: SparkSession) -> object:
    if "job" in request:
        return _run_job(request["job"], request["cwd"])
    if "rows" in request:
        return _read_rows(request["rows"])
    if spark.sparkContext._jsc.sc().isStopped():
        sys.exit("Spark has stopped.")
    spark.catalog.clearCache()
    spark.sql("RESET")
    return True


def _run_job(command: list[str], folder: str) -> object:
    os.chdir(folder)
    # An extra may have been installed since the last job.
    importlib.invalidate_caches()
    sys.argv, path = command, list(sys.path)
    try:
        runpy.run_path(command[0], run_name="__main__")
    except SystemExit as ending:
        return ending.code
    finally:
        sys.path[:] = path
    return 0


def _read_rows(folder: str) -> dict[str, Any]:
    parts = [pq.ParquetFile(path).read() for path in sorted(Path(folder).glob("*.parquet"))]
    table = pa.concat_tables(parts)
    scalars = [index for index, field in enumerate(table.schema) if not pa.types.is_nested(field.type)]
    if scalars:
        table = table.sort_by([(pc.field(index), "ascending") for index in scalars])
    columns = [[_cell(value) for value in column] for column in table.columns]
    return {"columns": [_describe(field) for field in table.schema], "rows": list(zip(*columns, strict=True))}


def _describe(field: pa.Field) -> tuple[str, str, bool]:
    is_map = pa.types.is_map(field.type)
    kind = field.type.item_type if is_map else field.type
    return field.name, "timestamp" if pa.types.is_timestamp(kind) else str(kind).replace("int64", "long"), is_map


def _cell(value: pa.Scalar) -> object:
    """JSON has no 64-bit integers, NaN or times: the first two go as text, and times as milliseconds."""
    if not value.is_valid:
        return None
    if pa.types.is_map(value.type):
        return [[entry["key"].as_py(), _cell(entry["value"])] for entry in value.values]
    if pa.types.is_timestamp(value.type):
        return value.cast(pa.timestamp("us", value.type.tz)).value // 1000
    return json.dumps(value.as_py()) if value.type in (pa.int64(), pa.float64()) else value.as_py()


if __name__ == "__main__":
    _serve(*sys.argv[1:])
