"""The native engine: a whole trial runs inside one Spark task, and Spark spreads the trials over the executors."""

import json
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

import numpy as np
import pyarrow as pa

from recloom_jobs._old import read_rows
from recloom_jobs.core.arrays import Factors
from recloom_jobs.core.errors import JobError
from recloom_jobs.models.engine import shared_bytes
from recloom_jobs.models.model import FactorTables
from recloom_jobs.runtimes.spark.explain import carrying_errors
from recloom_jobs.runtimes.spark.paths import for_writing
from recloom_jobs.stages.model_spec import FitPlan
from recloom_jobs.stages.step import Run
from recloom_jobs.tuning.fold_run import FoldRun, Scored
from recloom_jobs.tuning.retry import announce_retry, with_retry, worker_died
from recloom_jobs.tuning.shared_arrays import shared_matrix
from recloom_jobs.tuning.task import Task

_FACTORS_PER_BATCH = 1 << 22
# A row for each known user and item, and a last one with the rank and the details.
_FITTED = pa.schema(
    {"is_user": pa.bool_(), "id": pa.int32(), "features": pa.list_(pa.float32()), "summary": pa.string()}
)


def run_in_tasks(run: Run, trials: Sequence[FoldRun]) -> Iterator[tuple[int, Scored | JobError]]:
    """Gives each outcome, with its trial's index, as it arrives. A trial whose worker died runs again at the end."""
    courses = _courses(run, trials)
    at_once, threads = _share_out(run, [trials[indexes[-1]] for indexes in courses])
    pool = ThreadPoolExecutor(at_once)
    lost = []
    try:
        futures = {}
        for indexes in courses:
            task = Task.of(run, [trials[index] for index in indexes], threads)
            futures[pool.submit(task.submit, run.spark.sparkContext)] = indexes
        for future in as_completed(futures):
            for index, outcome in zip(futures[future], future.result(), strict=True):
                if worker_died(outcome):
                    lost.append(index)
                else:
                    yield index, outcome
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    # Each has a fit of its own, so that none dies with another, and the same threads, so that its times compare.
    for index in lost:
        announce_retry(run)
        yield index, Task.of(run, [trials[index]], threads).submit(run.spark.sparkContext)[0]


def _courses(run: Run, trials: Sequence[FoldRun]) -> list[list[int]]:
    """The indexes of the trials that can share a fit, the shortest first."""
    courses: dict[str, list[int]] = {}
    # The longest courses go first, so that no core is left waiting for one at the end.
    for index, trial in sorted(enumerate(trials), key=lambda entry: -entry[1].fitting.model.cost):
        key = run.key_for([trial.fitting.model.shared_fit_key, trial.fitting.matrix, trial.holdout, trial.scoring])
        courses.setdefault(key, []).insert(0, index)
    return list(courses.values())


def _share_out(run: Run, trials: Sequence[FoldRun]) -> tuple[int, int]:
    """How many trials run at once, and with how many threads each: all cores busy, none twice, within the memory."""
    cluster = run.executor
    sizes = [trial.fitting.matrix.size(run) for trial in trials]
    largest = max(trial.fitting.model.task_bytes(size) for trial, size in zip(trials, sizes, strict=True))
    room = (cluster.memory - max(map(shared_bytes, sizes))) // largest
    an_executor = max(min(cluster.threads, room, math.ceil(len(trials) / cluster.workers)), 1)
    return an_executor * cluster.workers, cluster.threads // an_executor


def fit_in_task(run: Run, fitting: FitPlan, folder: str) -> FactorTables:
    """Fits in one task, which streams the factors to `folder` without their passing through the driver."""
    fitting.plan.announce(run)
    model, matrix, threads = fitting.model, shared_matrix(run, fitting.matrix), run.executor.threads

    def fit(_: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        with carrying_errors():
            fitted = model.fit_in_task(matrix.open(), threads)
        yield from _batches(fitted.users, is_user=True)
        yield from _batches(fitted.items, is_user=False)
        summary = json.dumps([fitted.users.vectors.shape[1], fitted.details])
        yield pa.RecordBatch.from_pylist([{"summary": summary}], _FITTED)

    schema = "is_user boolean, id int, features array<float>, summary string"
    writer = run.spark.range(1, numPartitions=1).mapInArrow(fit, schema).write.mode("overwrite")
    with_retry(run, lambda: writer.parquet(for_writing(folder)))
    both = read_rows(run, folder)
    rank, details = json.loads(both.where("summary IS NOT NULL").collect()[0].summary)
    users, items = (run.rows(folder).where(side).select("id", "features") for side in ("is_user", "NOT is_user"))
    return FactorTables(rank, users, items, details)


def _batches(factors: Factors, *, is_user: bool) -> Iterator[pa.RecordBatch]:
    rank = factors.vectors.shape[1]
    known = np.flatnonzero(factors.known).astype(np.int32)
    for ids in np.array_split(known, math.ceil(len(known) * rank / _FACTORS_PER_BATCH)):
        starts = np.arange(len(ids) + 1, dtype=np.int32) * rank
        features = pa.ListArray.from_arrays(starts, factors.vectors[ids].ravel())
        yield pa.record_batch(
            [np.full(len(ids), is_user), ids, features, pa.nulls(len(ids), pa.string())], schema=_FITTED
        )
