"""Fits alone, from rows in memory. One scorer judges both sides' factors."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from implicit.cpu.als import AlternatingLeastSquares
from pyspark.sql import DataFrame
from scipy.sparse import csr_matrix
from threadpoolctl import threadpool_limits

from recloom_jobs.core.arrays import Factors
from recloom_jobs.models.als.model import Als
from recloom_jobs.models.model import FittedFactors
from speed import script
from speed.figure import Figure, timed
from speed.in_memory import ALS, InMemory, load
from speed.scale import QUICK, Scale

_PLAIN_REG = 30
_LIKED_FROM = 4


def measure_implicit(scale: Scale) -> Iterator[Figure]:
    rows = load(scale.long_tail())
    held_out = rows.held_out()
    users, items, values = rows.train
    confidences = csr_matrix((1 + values, (users, items)), (rows.users, rows.items))

    def by_package(rank: int) -> AlternatingLeastSquares:
        with threadpool_limits(1, "blas"):
            model = AlternatingLeastSquares(rank, _PLAIN_REG, iterations=10, num_threads=script.CORES, random_state=0)
            model.fit(confidences, show_progress=False)
        return model

    for rank in scale.ranks:
        seconds, ours = _native(rows, replace(ALS, rank=rank, reg=_PLAIN_REG, penalty="plain"), scale)
        baseline, model = timed(partial(by_package, rank), scale.repeats)
        theirs = FittedFactors(
            Factors(model.user_factors, ours.users.known), Factors(model.item_factors, ours.items.known)
        )
        [ndcg], [their_ndcg] = (rows.metrics(fit, held_out, ["ndcg@100"]) for fit in (ours, theirs))
        yield Figure(f"rank {rank}", seconds, "implicit", baseline, times_faster=2, ndcg=(ndcg, their_ndcg))


def measure_explicit(scale: Scale) -> Iterator[Figure]:
    """Among all items, a model of ratings finds next to no hits. So ndcg is of each user's own held-out items."""
    rows = load(scale.long_tail())
    held_out = rows.held_out(relevant_from=_LIKED_FROM)
    spark = script.start_spark()
    train = script.read(spark, str(scale.long_tail().train))
    # This fills the cache and warms the JVM.
    script.fit(train, implicit=False, rank=2, reg=0.1)
    for rank in scale.explicit_ranks:
        seconds, ours = _native(rows, replace(ALS, feedback="explicit", alpha=None, rank=rank), scale)
        baseline, model = timed(partial(script.fit, train, implicit=False, rank=rank, reg=ALS.reg))
        theirs = FittedFactors(_collected(model.userFactors, rows.users), _collected(model.itemFactors, rows.items))
        ndcg, rmse = zip(
            *(rows.metrics(fit, held_out, ["ndcg@10", "rmse"], "heldOut") for fit in (ours, theirs)), strict=True
        )
        remark = f"rmse {rmse[0]:.4f} against {rmse[1]:.4f}"
        yield Figure(f"rank {rank}", seconds, "MLlib", baseline, times_faster=10, ndcg=ndcg, remark=remark)


def _native(rows: InMemory, model: Als, scale: Scale) -> tuple[float, FittedFactors]:
    load(QUICK.long_tail()).fit(replace(model, iterations=1))  # Loads the kernels.
    return timed(partial(rows.fit, model), scale.repeats)


def _collected(factors: DataFrame, count: int) -> Factors:
    ids, vectors = map(np.array, zip(*factors.collect(), strict=True))
    collected = Factors(np.zeros((count, vectors.shape[1]), np.float32), np.zeros(count, np.bool_))
    collected.vectors[ids], collected.known[ids] = vectors, True
    return collected
