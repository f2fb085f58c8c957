from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from recloom_jobs.core.arrays import PackedMatrix, Size
from recloom_jobs.core.errors import InputError
from recloom_jobs.models.engine import EngineChoice
from recloom_jobs.models.model import SEEDS, WARM_UP_ITERATIONS, Details, DistributedModel, FactorTables, FittedFactors
from recloom_jobs.models.rows import mean_value, stack_factors
from recloom_jobs.models.sgd.descent import Engine, Weights, descend

if TYPE_CHECKING:
    from recloom_jobs.models.sgd.blocks import Problem
    from recloom_jobs.runtimes.context import Context
    from recloom_jobs.runtimes.relations import Relation

# A block or a stripe is sent as one value, which Spark limits to 2 GB. Half of that allows for uneven ones.
_MAX_BYTES_PER_VALUE = 1 << 30


@dataclass(frozen=True, kw_only=True)
class Sgd(DistributedModel):
    """Factors and biases for ratings, by stratified stochastic gradient descent on `blocks` × `blocks` blocks."""

    kind = "Sgd"
    distributes_native_kernels = True
    incidental_params = frozenset({"seed", "blocks", "engine"})
    params_from_one = frozenset({"rank", "epochs"})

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
    def latent_rank(self) -> int:
        return self.rank

    def reseeded(self, offset: int) -> Self:
        return replace(self, seed=(self.seed + offset) % SEEDS)

    @property
    def shortened(self) -> Self:
        return replace(self, epochs=min(self.epochs, WARM_UP_ITERATIONS), seed=0)

    @property
    def miniature(self) -> Self:
        return replace(self, rank=1, reg=0, learning_rate=0.01, epochs=1, blocks=1, seed=0)

    def choose_engine(self, size: Size, memory: int) -> EngineChoice:
        return super().choose_engine(size, memory) if self.engine == "auto" else EngineChoice.requested(self.engine)

    def fit_bytes(self, size: Size) -> int:
        return 36 * size.pairs + 16 * (self.rank + 2) * (size.users + size.items)

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> FittedFactors:
        from recloom_jobs.models.sgd.in_task import TaskEngine

        users, items = matrix.by_user, matrix.by_item
        problem = self._problem(len(users), len(items), float(users.values.mean(dtype=np.float64)))
        engine = TaskEngine(problem, users, threads)
        weights, details = self._descend(engine, len(users.values))
        return FittedFactors(
            stack_factors(users, engine.factors(weights, "user")),
            stack_factors(items, engine.factors(weights, "item")),
            details,
        )

    def fit_distributed(self, context: Context, rows: Relation, size: Size) -> FactorTables:
        from recloom_jobs.models.sgd.spark import SparkEngine

        self._check_blocks(size)
        engine = SparkEngine(context, self._problem(size.users, size.items, mean_value(context, rows)), rows)
        try:
            weights, details = self._descend(engine, size.pairs)
        finally:
            engine.release()
        return FactorTables(self.rank + 2, engine.factors(weights, "user"), engine.factors(weights, "item"), details)

    def _problem(self, users: int, items: int, mean: float) -> Problem:
        from recloom_jobs.models.sgd.blocks import Problem

        # The mean is rounded, so that the order in which an engine summed the values leaves no trace.
        return Problem(self.blocks, users, items, float(np.float32(mean)), self.rank, float(self.reg), self.seed)

    def _descend(self, engine: Engine[Weights], pairs: int) -> tuple[Weights, Details]:
        weights, epochs = descend(engine, pairs=pairs, reg=self.reg, rate=self.learning_rate, epochs=self.epochs)
        return weights, {"epochs": epochs}

    def _check_blocks(self, size: Size) -> None:
        for_pairs = math.sqrt(12 * size.pairs / _MAX_BYTES_PER_VALUE)
        for_weights = 4 * (self.rank + 1) * max(size.users, size.items) / _MAX_BYTES_PER_VALUE
        if self.blocks < (least := math.ceil(max(for_pairs, for_weights))):
            message = f"With blocks: {self.blocks}, a block of this matrix is too large for a Spark task."
            raise InputError("too-few-blocks", message, f"Use {least} or more.")
