from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import starmap
from typing import TYPE_CHECKING, Literal, Self

from recloom_jobs.models.als.memory import DIRECT_RANK, als_bytes
from recloom_jobs.models.model import DistributedModel, Plan, SparkFactors, TaskFactors
from recloom_jobs.runtimes.spark.paths import for_writing

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.core.arrays import PackedMatrix, Size
    from recloom_jobs.stages.step import Run

# Few blocks mean little shuffling, but each must fit a task's share of the heap.
_PAIRS_PER_BLOCK = 10_000_000
_FACTOR_BYTES_PER_BLOCK = 256 << 20
# The engine is chosen before the thread count is known. Each thread's share of the memory is small.
_THREADS_TO_ALLOW_FOR = 8


@dataclass(frozen=True, kw_only=True)
class Als(DistributedModel):
    """Alternating least squares. Both engines minimise the same objective."""

    kind = "Als"

    feedback: Literal["implicit", "explicit"]
    rank: int
    reg: float
    alpha: float | None = None
    iterations: int
    penalty: Literal["count", "plain", "frequency"]
    nonnegative: bool
    seed: int
    # A key holds the engine that was used, however it was chosen.
    engine: Literal["auto", "native", "mllib"] = field(compare=False)

    @property
    def predicts_values(self) -> bool:
        return self.feedback == "explicit"

    @property
    def cost(self) -> float:
        return super().cost + self.rank * self.iterations

    def plan(self, size: Size, memory: int) -> Plan:
        if self.engine != "auto":
            return Plan(self.engine, self.engine == "native", "It was asked for.")
        if self.penalty != "count":
            return self.plan_native(size, memory, f"Only this engine has the '{self.penalty}' penalty.")
        return self.plan_by_memory(size, memory, otherwise="mllib")

    def fit_bytes(self, size: Size) -> int:
        return als_bytes(size.pairs, size.users, size.items, self.rank, _THREADS_TO_ALLOW_FOR)

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> TaskFactors:
        return next(self.staged_fit([self], matrix, threads))

    @property
    def shared_fit_key(self) -> Self:
        return replace(self, iterations=0)

    @property
    def miniature(self) -> Self:
        rank = 1 if self.rank <= DIRECT_RANK else DIRECT_RANK + 1
        return replace(self, rank=rank, reg=1, alpha=1, iterations=1, seed=0)

    def staged_fit(self, stops: Sequence[Self], matrix: PackedMatrix, threads: int) -> Iterator[TaskFactors]:
        from recloom_jobs.models.als.fit import staged_fit_als

        fits = staged_fit_als(
            matrix,
            implicit=self.feedback == "implicit",
            rank=self.rank,
            reg=float(self.reg),
            alpha=float(self.alpha or 0),
            stops=[stop.iterations for stop in stops],
            penalty=self.penalty,
            nonnegative=self.nonnegative,
            seed=self.seed,
            threads=threads,
        )
        return starmap(TaskFactors, fits)

    def fit_on_spark(self, run: Run, rows: DataFrame, size: Size) -> SparkFactors:
        from pyspark.ml.recommendation import ALS

        # Without checkpoints the lineage overflows the stack near 30 iterations.
        run.spark.sparkContext.setCheckpointDir(for_writing(f"{run.scratch}/checkpoints"))
        blocks = max(
            run.executor.workers * run.executor.threads,
            size.pairs // _PAIRS_PER_BLOCK,
            4 * self.rank * max(size.users, size.items) // _FACTOR_BYTES_PER_BLOCK,
        )
        fitted = ALS(
            ratingCol="value",
            implicitPrefs=self.feedback == "implicit",
            rank=self.rank,
            regParam=float(self.reg),
            alpha=float(self.alpha or 0),
            maxIter=self.iterations,
            nonnegative=self.nonnegative,
            seed=self.seed,
            numUserBlocks=blocks,
            numItemBlocks=blocks,
        ).fit(rows)
        return SparkFactors(self.rank, fitted.userFactors, fitted.itemFactors)
