"""A trial spread over the cluster, for matrices that no one executor can hold."""

import operator
import time
import uuid
from collections.abc import Iterator
from functools import reduce
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyspark import SparkFiles

from recloom_jobs._old import driver_folder, spread
from recloom_jobs.core.arrow_lists import factors_from_lists
from recloom_jobs.models.model import DistributedModel, FactorTables
from recloom_jobs.runtimes.spark.explain import carrying_errors
from recloom_jobs.runtimes.spark.paths import for_writing
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.factor_file import FactorFile
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.stages.model_spec import FitPlan
from recloom_jobs.stages.step import Run
from recloom_jobs.tuning.fold_run import FoldRun, Scored
from recloom_jobs.tuning.retry import with_retry
from recloom_jobs.tuning.shared_arrays import HELD_OUT_COLUMNS, shared_catalog
from recloom_jobs.tuning.warm_up import warm_up_fit, warm_up_scoring

_FACTORS_PER_BATCH = 1 << 20


def fit_on_spark(run: Run, fitting: FitPlan) -> FactorTables:
    return with_retry(run, lambda: _fit(run, fitting))


def _fit(run: Run, fitting: FitPlan) -> FactorTables:
    assert isinstance(fitting.model, DistributedModel)
    return fitting.model.fit_distributed(run, fitting.matrix.relation(run), fitting.matrix.size(run))


def run_on_spark(run: Run, trial: FoldRun) -> Scored:
    _warm_up(run, trial)
    began = time.perf_counter()
    factors = _fit(run, trial.fitting)
    fitted = time.perf_counter()
    return Scored(_score(run, trial, factors), fitted - began, time.perf_counter() - fitted, factors.details)


def _warm_up(run: Run, trial: FoldRun) -> None:
    """Runs a task for each core. Spark keeps the workers of RDDs and of DataFrames apart, so each kind gets its own."""
    model, scoring = trial.fitting.model, trial.scoring
    cores = run.executor.workers * run.executor.threads

    def score(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        warm_up_scoring(scoring)
        return batches

    tasks = run.spark.range(cores, numPartitions=cores)
    run.once(("warmed up", repr(scoring)), lambda: tasks.mapInArrow(score, tasks.schema).collect())
    if isinstance(model, DistributedModel) and model.distributes_native_kernels:
        models = run.spark.sparkContext.parallelize([model] * cores, cores)
        run.once(("warmed up", model.miniature), lambda: models.foreach(warm_up_fit))


def _score(run: Run, trial: FoldRun, factors: FactorTables) -> MetricAccumulator:
    """Each task scores its share of the users against all items, which it reads from a file a tile at a time."""
    count = trial.holdout.ids.count(run, "item")
    name = _shipped_items(run, factors, count)
    catalog, scoring, rank = shared_catalog(run, trial.holdout.ids), trial.scoring, factors.rank

    def score_users(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        items, total = FactorFile(Path(SparkFiles.get(name)), count, rank), None
        with carrying_errors():
            for batch in batches:
                users = factors_from_lists(batch["features"], rank)
                tally = scoring.tally(HeldOut.from_arrow(batch), users, items, catalog.open(), threads=1)
                total = tally if total is None else total + tally
        if total is not None:
            yield pa.record_batch([[total.to_bytes()]], ["tally"])

    lists = trial.holdout.frame(run).where("user IS NOT NULL").select(HELD_OUT_COLUMNS)
    joined = lists.join(run.sql.frame(factors.users).withColumnRenamed("id", "user"), "user", "left")
    tallies = spread(run, joined, "user").mapInArrow(score_users, "tally binary").collect()
    return reduce(operator.add, (MetricAccumulator.from_bytes(bytes(row.tally)) for row in tallies))


def _shipped_items(run: Run, factors: FactorTables, count: int) -> str:
    """The item factors pass through the driver a batch at a time, into a file. Gives its name among Spark's files."""
    draft, rank = run.draft(), factors.rank
    run.sql.frame(factors.items).write.parquet(for_writing(draft))
    batches = run.batches(draft, rows=max(_FACTORS_PER_BATCH // rank, 1))
    file = FactorFile(driver_folder() / f"{uuid.uuid4().hex}.factors", count, rank)
    file.write((np.asarray(batch["id"]), factors_from_lists(batch["features"], rank).vectors) for batch in batches)
    run.spark.sparkContext.addFile(str(file.path))
    run.files(draft).remove(draft)
    return file.path.name
