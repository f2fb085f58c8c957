"""Work that needs all of its rows at once. It runs in a Spark task, so that they never reach the driver."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame

from recloom_jobs._old import read_rows
from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.spark.explain import carrying_errors
from recloom_jobs.runtimes.spark.paths import for_writing
from recloom_jobs.stages.step import Run

Summary = dict[str, Any]

# A Python worker with its libraries.
_WORKER = 250 << 20
_ROWS_PER_BATCH = 1 << 16


def demand_memory(run: Run, what: str, size: int, smaller: str) -> None:
    needed, present = (each / (1 << 30) for each in (_WORKER + size, run.executor.memory))
    if needed > present:
        raise JobError(
            "too-large-for-a-task",
            f"{what} needs about {needed:.2f} GB in one task, and an executor has {present:.2f} GB for it.",
            f"{smaller}, or raise the target's workerMemory.",
        )


def in_one_task(
    run: Run, rows: DataFrame, work: Callable[[pa.Table], tuple[pa.Table, Summary]], schema: str
) -> tuple[DataFrame, Summary]:
    """`work` gives rows with this schema, and some small JSON, which travels in a further column of the first row."""

    def task(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        with carrying_errors():
            table, summary = work(pa.Table.from_batches(batches))
        cells = pa.chunked_array([[json.dumps(summary)], pa.nulls(len(table) - 1, pa.string())])
        yield from table.append_column("summary", cells).to_batches(_ROWS_PER_BATCH)

    draft = run.draft()
    rows.repartition(1).mapInArrow(task, f"{schema}, summary string").write.parquet(for_writing(draft))
    summary = next(run.batches(draft, ["summary"]))["summary"][0].as_py()
    return read_rows(run, draft).drop("summary"), json.loads(summary)
