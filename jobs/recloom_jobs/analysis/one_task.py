"""Work that needs all of its rows at once. It runs in one task, so that the rows never reach the driver."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import pyarrow as pa

from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.executor import WORKER_BYTES
from recloom_jobs.runtimes.relations import Relation, TaskRows

Summary = dict[str, Any]

_ROWS_PER_BATCH = 1 << 16


def check_memory(context: Context, what: str, size: int, how_to_shrink: str) -> None:
    needed, present = (each / (1 << 30) for each in (WORKER_BYTES + size, context.executor.memory))
    if needed > present:
        message = f"{what} needs about {needed:.2f} GB in one task, and an executor has {present:.2f} GB for it."
        raise JobError("too-large-for-a-task", message, f"{how_to_shrink}, or raise the target's workerMemory.")


def in_one_task(
    context: Context, rows: Relation, work: Callable[[pa.Table], tuple[pa.Table, Summary]], schema: dict[str, str]
) -> tuple[Relation, Summary]:
    """`work` gives rows with this schema, and some small JSON, which travels in a further column of the first row."""

    def task(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        table, summary = work(pa.Table.from_batches(batches))
        cells = pa.chunked_array([[json.dumps(summary)], pa.nulls(len(table) - 1, pa.string())])
        yield from table.append_column("summary", cells).to_batches(_ROWS_PER_BATCH)

    columns = ", ".join(map(" ".join, schema.items()))
    draft = context.to_draft(TaskRows(task, f"{columns}, summary string", rows))
    summary = next(context.batches(draft, ["summary"]))["summary"][0].as_py()
    return context.rows(draft).select(*schema), json.loads(summary)
