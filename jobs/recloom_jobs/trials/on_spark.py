"""A trial spread over the cluster, for matrices that no one executor can hold."""

import operator
import time
from collections.abc import Iterator
from functools import reduce

import numpy as np
import pyarrow as pa

from recloom_jobs.arrays import Factors
from recloom_jobs.models.model import DistributedModel, SparkFactors
from recloom_jobs.runtime.explain import carrying_errors
from recloom_jobs.runtime.files import for_writing
from recloom_jobs.runtime.parquet import stream_rows
from recloom_jobs.runtime.run import Run
from recloom_jobs.runtime.shipping import Shipped, driver_folder, ship
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.scoring.tally import Tally
from recloom_jobs.serving.queries import factors_of
from recloom_jobs.trials.cargo import HELD_OUT_COLUMNS, shipped_catalog
from recloom_jobs.trials.entrant import Fitting
from recloom_jobs.trials.trial import Scored, Trial


def fit_on_spark(run: Run, fitting: Fitting) -> SparkFactors:
    assert isinstance(fitting.model, DistributedModel)
    return fitting.model.fit_on_spark(run, fitting.matrix.frame(run), fitting.matrix.size(run))


def run_on_spark(run: Run, trial: Trial) -> Scored:
    began = time.perf_counter()
    factors = fit_on_spark(run, trial.fitting)
    fitted = time.perf_counter()
    return Scored(_score(run, trial, factors), fitted - began, time.perf_counter() - fitted, factors.details)


def _score(run: Run, trial: Trial, factors: SparkFactors) -> Tally:
    """Each task scores its share of the users against all items, which it maps from a file."""
    items = _shipped_items(run, factors, trial.holdout.ids.count(run, "item"))
    catalog, scoring, rank = shipped_catalog(run, trial.holdout.ids), trial.scoring, factors.rank

    def score_users(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        total = None
        with carrying_errors():
            for batch in batches:
                users = factors_of(batch["features"], rank)
                tally = scoring.tally(HeldOut.from_arrow(batch), users, items.open(), catalog.open(), threads=1)
                total = tally if total is None else total + tally
        if total is not None:
            yield pa.record_batch([[total.to_bytes()]], ["tally"])

    lists = trial.holdout.frame(run).where("user IS NOT NULL").select(HELD_OUT_COLUMNS)
    joined = lists.join(factors.users.withColumnRenamed("id", "user"), "user", "left")
    spread = joined.repartition(run.cluster.executors * run.cluster.cores_per_executor, "user")
    tallies = spread.sortWithinPartitions("user").mapInArrow(score_users, "tally binary").collect()
    return reduce(operator.add, (Tally.from_bytes(bytes(row.tally)) for row in tallies))


def _shipped_items(run: Run, factors: SparkFactors, count: int) -> Shipped[Factors]:
    """The item factors pass through the driver a batch at a time, into a file."""
    draft = run.draft()
    factors.items.write.parquet(for_writing(draft))
    path = driver_folder() / "items"
    vectors = np.asarray(np.memmap(path, np.float32, "w+", shape=(count, factors.rank)))
    known = np.zeros(count, np.bool_)
    for batch in stream_rows(run, draft):
        ids = np.asarray(batch["id"])
        vectors[ids], known[ids] = factors_of(batch["features"], factors.rank).vectors, True
    shipped = ship(run.spark, Factors(vectors, known))
    path.unlink()
    run.files(draft).remove(draft)
    return shipped
