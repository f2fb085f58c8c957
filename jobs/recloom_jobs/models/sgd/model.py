from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from recloom_jobs.core.arrays import PackedMatrix
from recloom_jobs.core.errors import InputError
from recloom_jobs.models.model import Details, DistributedModel, Plan, SparkFactors, TaskFactors
from recloom_jobs.models.rows import factors_of
from recloom_jobs.models.sgd.descent import Engine, Weights, descend
from recloom_jobs.runtimes.spark.paths import for_writing

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.core.arrays import Size
    from recloom_jobs.models.sgd.blocks import Problem
    from recloom_jobs.stages.step import Run

# A block or a stripe travels as one value, which Spark limits to 2 GB. Half of that allows for uneven ones.
_MOST_BYTES_PER_VALUE = 1 << 30


@dataclass(frozen=True, kw_only=True)
class Sgd(DistributedModel):
    """Factors and biases for ratings, by stratified stochastic gradient descent on `blocks` × `blocks` blocks."""

    kind = "Sgd"
    spreads_own_kernels = True

    rank: int
    reg: float
    learning_rate: float
    epochs: int
    blocks: int
    seed: int
    # A key holds the engine that was used, however it was chosen.
    engine: Literal["auto", "native", "spark"] = field(compare=False)

    @property
    def predicts_values(self) -> bool:
        return True

    @property
    def cost(self) -> float:
        return super().cost + self.rank * self.epochs

    @property
    def miniature(self) -> Self:
        return replace(self, rank=1, reg=0, learning_rate=0.01, epochs=1, blocks=1, seed=0)

    def plan(self, size: Size, memory: int) -> Plan:
        if self.engine == "auto":
            return super().plan(size, memory)
        return Plan(self.engine, self.engine == "native", "It was asked for.")

    def fit_bytes(self, size: Size) -> int:
        return 36 * size.pairs + 16 * (self.rank + 2) * (size.users + size.items)

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> TaskFactors:
        from recloom_jobs.models.sgd.in_task import TaskEngine

        users, items = matrix.by_user, matrix.by_item
        problem = self._problem(len(users), len(items), float(users.values.mean(dtype=np.float64)))
        engine = TaskEngine(problem, users, threads)
        weights, details = self._descend(engine, len(users.values))
        return TaskFactors(
            factors_of(users, engine.factors(weights, "user")),
            factors_of(items, engine.factors(weights, "item")),
            details,
        )

    def fit_on_spark(self, run: Run, rows: DataFrame, size: Size) -> SparkFactors:
        from recloom_jobs.models.sgd.spark import SparkEngine

        self._check_blocks(size)
        run.spark.sparkContext.setCheckpointDir(for_writing(f"{run.scratch}/checkpoints"))
        engine = SparkEngine(self._problem(size.users, size.items, rows.selectExpr("avg(value)").collect()[0][0]), rows)
        try:
            weights, details = self._descend(engine, size.pairs)
        finally:
            engine.release()
        return SparkFactors(self.rank + 2, engine.factors(weights, "user"), engine.factors(weights, "item"), details)

    def _problem(self, users: int, items: int, mean: float) -> Problem:
        from recloom_jobs.models.sgd.blocks import Problem

        # Rounded, so that the order in which an engine summed the values leaves no trace.
        return Problem(self.blocks, users, items, float(np.float32(mean)), self.rank, float(self.reg), self.seed)

    def _descend(self, engine: Engine[Weights], pairs: int) -> tuple[Weights, Details]:
        weights, epochs = descend(engine, pairs=pairs, reg=self.reg, rate=self.learning_rate, epochs=self.epochs)
        return weights, {"epochs": epochs}

    def _check_blocks(self, size: Size) -> None:
        for_pairs = math.sqrt(12 * size.pairs / _MOST_BYTES_PER_VALUE)
        for_weights = 4 * (self.rank + 1) * max(size.users, size.items) / _MOST_BYTES_PER_VALUE
        if self.blocks < (least := math.ceil(max(for_pairs, for_weights))):
            message = f"With blocks: {self.blocks}, a block of this matrix is too large for a Spark task."
            raise InputError("too-few-blocks", message, f"Use {least} or more.")
