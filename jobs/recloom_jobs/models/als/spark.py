"""ALS by MLlib."""

from pyspark.ml.recommendation import ALS

from recloom_jobs.core.arrays import Size
from recloom_jobs.models.als.objective import Objective
from recloom_jobs.models.model import FactorTables
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import Relation
from recloom_jobs.runtimes.spark.checkpoints import enable_checkpoints
from recloom_jobs.runtimes.spark.sql import FrameRows, spark_sql

# Few blocks mean little shuffling, but each must fit a task's share of the heap.
_PAIRS_PER_BLOCK = 10_000_000
_FACTOR_BYTES_PER_BLOCK = 256 << 20


def fit_mllib(
    context: Context, rows: Relation, size: Size, objective: Objective, *, rank: int, iterations: int, seed: int
) -> FactorTables:
    enable_checkpoints(context)
    blocks = max(
        context.executor.workers * context.executor.threads,
        size.pairs // _PAIRS_PER_BLOCK,
        4 * rank * max(size.users, size.items) // _FACTOR_BYTES_PER_BLOCK,
    )
    fitted = ALS(
        ratingCol="value",
        implicitPrefs=objective.implicit,
        rank=rank,
        regParam=objective.reg,
        alpha=objective.alpha,
        maxIter=iterations,
        nonnegative=objective.nonnegative,
        seed=seed,
        numUserBlocks=blocks,
        numItemBlocks=blocks,
    ).fit(spark_sql(context).frame(rows))
    return FactorTables(rank, FrameRows(fitted.userFactors), FrameRows(fitted.itemFactors))
