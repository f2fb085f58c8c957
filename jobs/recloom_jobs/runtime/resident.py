"""Keeps one Spark session warm for the testing kit. Requests come as JSON lines on standard input.

`{"job": [script, *args], "cwd": folder}` runs a compiled job, and is answered with its exit code.
`{"rows": folder}` is answered with the Parquet there: `columns` as [name, type, is a map], and sorted `rows`.
"""

import json
import os
import queue
import runpy
import signal
import sys
import threading
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from recloom_jobs.runtime.cluster import Cluster

_REPLIES = 3


def _serve() -> None:
    # Or the JVM would hold the pipe open after this process has died.
    os.set_inheritable(_REPLIES, False)
    requests: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    properties = dict(flag.removeprefix("--conf=").split("=", 1) for flag in sys.argv[1:])
    spark = Cluster("recloom tests", properties).spark
    with os.fdopen(_REPLIES, "w", buffering=1) as replies:
        while True:
            request = requests.get()
            reply = _run_job(request["job"], request["cwd"]) if "job" in request else _read_rows(request["rows"])
            spark.catalog.clearCache()
            print(json.dumps(reply), file=replies)


def _listen(requests: "queue.SimpleQueue[dict[str, Any]]") -> None:
    for line in sys.stdin.buffer:
        requests.put(json.loads(line))
    # The tests have ended, or been killed.
    os.killpg(0, signal.SIGTERM)


def _run_job(command: list[str], folder: str) -> object:
    os.chdir(folder)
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
    scalars = [index for index, field in enumerate(table.schema) if not pa.types.is_map(field.type)]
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
    _serve()
