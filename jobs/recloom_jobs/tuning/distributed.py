"""A fit and its scoring spread over all workers, for matrices that no one worker can hold."""

import operator
import time
import uuid
from collections.abc import Iterator
from functools import partial, reduce

import numpy as np
import pyarrow as pa

from recloom_jobs.core.arrow_lists import factors_from_lists
from recloom_jobs.models.model import DistributedModel, FactorTables
from recloom_jobs.models.popularity import POPULARITY_BASELINE
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.executor import SharedFile
from recloom_jobs.runtimes.relations import TaskRows, query
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.factor_file import FactorFile
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.tuning.fit_plan import FitPlan
from recloom_jobs.tuning.fold_run import FoldRun, Scored
from recloom_jobs.tuning.shared_arrays import HELD_OUT_COLUMNS, shared_catalog
from recloom_jobs.tuning.warm_up import warm_up

_FACTORS_PER_BATCH = 1 << 20

_USERS = f"SELECT {', '.join(HELD_OUT_COLUMNS)}, features FROM lists LEFT JOIN factors ON user = id"


def fit_distributed(context: Context, plan: FitPlan) -> FactorTables:
    assert isinstance(plan.model, DistributedModel)
    return plan.model.fit_distributed(context, context.rows(plan.matrix.path), plan.matrix.size)


def run_distributed(context: Context, run: FoldRun) -> Scored:
    _warm_up(context, run)
    began = time.perf_counter()
    factors = fit_distributed(context, run.plan)
    fitted = time.perf_counter()
    return Scored(_score(context, run, factors), fitted - began, time.perf_counter() - fitted, factors.details)


def _warm_up(context: Context, run: FoldRun) -> None:
    model, everywhere = run.plan.model, context.executor.run_on_every_core
    # Any factors warm up the scorer, and popularity's need no kernels.
    scorer = partial(warm_up, POPULARITY_BASELINE, run.scoring)
    context.once(("warm", repr(run.scoring)), lambda: everywhere(scorer, of_rows=True))
    if isinstance(model, DistributedModel) and model.distributes_native_kernels:
        context.once(("warm", model.miniature), lambda: everywhere(partial(warm_up, model), of_rows=False))


def _score(context: Context, run: FoldRun, factors: FactorTables) -> MetricAccumulator:
    """Each task scores its share of the users against all items, which it reads from a file a tile at a time."""
    count, scoring, rank = run.holdout.ids.items, run.scoring, factors.rank
    file, catalog = _shared_items(context, factors, count), shared_catalog(context, run.holdout.ids)

    def score_users(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        from recloom_jobs.scoring.source import FactorScores

        items, total = FactorFile(file.path(), count, rank), None
        for batch in batches:
            source = FactorScores(factors_from_lists(batch["features"], rank), items)
            sums = scoring.score(HeldOut.from_arrow(batch), source, catalog.open(), threads=1)
            total = sums if total is None else total + sums
        if total is not None:
            yield pa.record_batch([[total.to_bytes()]], ["sums"])

    users = query(_USERS, lists=context.rows(run.holdout.path).where("user IS NOT NULL"), factors=factors.users)
    parts = context.sql.collect(TaskRows(score_users, "sums binary", users, sorted_by="user", in_parallel=True))
    return reduce(operator.add, (MetricAccumulator.from_bytes(bytes(part["sums"])) for part in parts))


def _shared_items(context: Context, factors: FactorTables, count: int) -> SharedFile:
    """The item factors pass through the driver a batch at a time, into a file."""
    draft, rank = context.to_draft(factors.items), factors.rank
    batches = context.batches(draft, rows=max(_FACTORS_PER_BATCH // rank, 1))
    file = FactorFile(context.executor.new_folder() / f"{uuid.uuid4().hex}.factors", count, rank)
    file.write((np.asarray(batch["id"]), factors_from_lists(batch["features"], rank).vectors) for batch in batches)
    context.files(draft).remove(draft)
    return context.executor.share(file.path)
