"""The native engine: a whole trial runs inside one task, and the executor spreads the trials over its workers."""

import json
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

import numpy as np
import pyarrow as pa

from recloom_jobs.core.arrays import Factors
from recloom_jobs.core.arrow_lists import lists_from_vectors
from recloom_jobs.core.errors import JobError
from recloom_jobs.models.engine import shared_bytes
from recloom_jobs.models.model import FactorModel, FactorTables
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import TaskRows
from recloom_jobs.store.keys import key_of
from recloom_jobs.tuning.fit_plan import FitPlan
from recloom_jobs.tuning.fold_run import FoldRun, Scored
from recloom_jobs.tuning.retry import announce_retry, worker_died
from recloom_jobs.tuning.shared_arrays import shared_matrix
from recloom_jobs.tuning.task import Task

_FACTORS_PER_BATCH = 1 << 22
# A row for each known user and item, and a last one with the rank and the details.
_FITTED = pa.schema(
    {"is_user": pa.bool_(), "id": pa.int32(), "features": pa.list_(pa.float32()), "summary": pa.string()}
)


def run_in_tasks(context: Context, runs: Sequence[FoldRun]) -> Iterator[tuple[int, Scored | JobError]]:
    """Gives each outcome, with its trial's index, as it arrives. A trial whose worker died runs again at the end."""
    groups = _shared_fits(runs)
    concurrent, threads = _concurrency(context, [runs[indexes[-1]] for indexes in groups])
    pool = ThreadPoolExecutor(concurrent)
    lost = []
    try:
        futures = {}
        for indexes in groups:
            task = Task.of(context, [runs[index] for index in indexes], threads)
            futures[pool.submit(task.submit, context)] = indexes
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
        announce_retry(context)
        yield index, Task.of(context, [runs[index]], threads).submit(context)[0]


def _shared_fits(runs: Sequence[FoldRun]) -> list[list[int]]:
    """The indexes of the trials that can share a fit, the shortest first."""
    groups: dict[str, list[int]] = {}
    # The longest fits go first, so that no core is left waiting for one at the end.
    for index, run in sorted(enumerate(runs), key=lambda entry: -entry[1].plan.model.cost):
        key = key_of([run.plan.model.shared_fit_key, run.plan.matrix.key, run.holdout.key, run.scoring])
        groups.setdefault(key, []).insert(0, index)
    return list(groups.values())


def _concurrency(context: Context, runs: Sequence[FoldRun]) -> tuple[int, int]:
    """How many trials run at once, and with how many threads each: all cores busy, none twice, within the memory."""
    executor = context.executor
    sizes = [run.plan.matrix.size for run in runs]
    largest = max(run.plan.model.task_bytes(size) for run, size in zip(runs, sizes, strict=True))
    memory_allows = (executor.memory - max(map(shared_bytes, sizes))) // largest
    per_worker = max(min(executor.threads, memory_allows, math.ceil(len(runs) / executor.workers)), 1)
    return per_worker * executor.workers, executor.threads // per_worker


def fit_in_task(context: Context, plan: FitPlan) -> FactorTables:
    """Fits in one task, which streams the factors to a draft without their passing through the driver."""
    assert isinstance(plan.model, FactorModel)
    plan.choice.announce(context)
    model, matrix, threads = plan.model, shared_matrix(context, plan.matrix), context.executor.threads

    def fit(_: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        fitted = model.fit_in_task(matrix.open(), threads)
        yield from _batches(fitted.users, is_user=True)
        yield from _batches(fitted.items, is_user=False)
        summary = json.dumps([fitted.users.vectors.shape[1], fitted.details])
        yield pa.RecordBatch.from_pylist([{"summary": summary}], _FITTED)

    schema = "is_user boolean, id int, features array<float>, summary string"
    both = context.rows(context.to_draft(TaskRows(fit, schema)))
    [last] = context.sql.collect(both.where("summary IS NOT NULL"))
    rank, details = json.loads(last["summary"])
    users, items = (both.where(side).select("id", "features") for side in ("is_user", "NOT is_user"))
    return FactorTables(rank, users, items, details)


def _batches(factors: Factors, *, is_user: bool) -> Iterator[pa.RecordBatch]:
    rank = factors.vectors.shape[1]
    known = np.flatnonzero(factors.known).astype(np.int32)
    for ids in np.array_split(known, math.ceil(len(known) * rank / _FACTORS_PER_BATCH)):
        columns = [
            np.full(len(ids), is_user),
            ids,
            lists_from_vectors(factors.vectors[ids]),
            pa.nulls(len(ids), "string"),
        ]
        yield pa.record_batch(columns, schema=_FITTED)
