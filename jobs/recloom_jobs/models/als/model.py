from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import starmap
from typing import TYPE_CHECKING, Literal, Self

from recloom_jobs.core.arrays import Bools, Factors, Float32s, Int32s, PackedMatrix, Size, SparseRows
from recloom_jobs.models.als.memory import DIRECT_RANK, als_bytes
from recloom_jobs.models.als.objective import Objective, Penalty
from recloom_jobs.models.als.one_row import solve_one
from recloom_jobs.models.capabilities import FoldsIn, MayGiveZeroVectors
from recloom_jobs.models.engine import EngineChoice
from recloom_jobs.models.model import SEEDS, WARM_UP_ITERATIONS, DistributedModel, FactorTables, FittedFactors

if TYPE_CHECKING:
    from recloom_jobs.runtimes.context import Context
    from recloom_jobs.runtimes.relations import Relation

# The engine is chosen before the thread count is known. Each thread's share of the memory is small.
_ASSUMED_THREADS = 8


@dataclass(frozen=True, kw_only=True)
class Als(DistributedModel, FoldsIn, MayGiveZeroVectors):
    """Alternating least squares. Both engines minimise the same objective."""

    kind = "Als"
    incidental_params = frozenset({"seed", "engine"})
    params_from_one = frozenset({"rank", "iterations"})

    feedback: Literal["implicit", "explicit"]
    rank: int
    reg: float
    alpha: float | None = None
    iterations: int
    penalty: Penalty
    nonnegative: bool
    seed: int
    # A key holds the engine that was used, however it was chosen.
    engine: Literal["auto", "native", "mllib"] = field(compare=False)

    @property
    def objective(self) -> Objective:
        return Objective(
            implicit=self.feedback == "implicit",
            reg=float(self.reg),
            alpha=float(self.alpha or 0),
            penalty=self.penalty,
            nonnegative=self.nonnegative,
        )

    @property
    def predicts_values(self) -> bool:
        return self.feedback == "explicit"

    @property
    def latent_rank(self) -> int:
        return self.rank

    @property
    def cost(self) -> float:
        return super().cost + self.rank * self.iterations

    @property
    def shared_fit_key(self) -> Self:
        return replace(self, iterations=0)

    def reseeded(self, offset: int) -> Self:
        return replace(self, seed=(self.seed + offset) % SEEDS)

    @property
    def shortened(self) -> Self:
        return replace(self, iterations=min(self.iterations, WARM_UP_ITERATIONS), seed=0)

    @property
    def miniature(self) -> Self:
        rank = 1 if self.rank <= DIRECT_RANK else DIRECT_RANK + 1
        return replace(self, rank=rank, reg=1, alpha=1, iterations=1, seed=0)

    def choose_engine(self, size: Size, memory: int) -> EngineChoice:
        if self.engine != "auto":
            return EngineChoice.requested(self.engine)
        if self.penalty != "count":
            return self._native(size, memory, f"Only this engine has the '{self.penalty}' penalty.")
        return self._native_or("mllib", size, memory)

    def fit_bytes(self, size: Size) -> int:
        return als_bytes(size.users, size.items, self.rank, _ASSUMED_THREADS)

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> FittedFactors:
        return next(self.staged_fit([self], matrix, threads))

    def staged_fit(self, checkpoints: Sequence[Self], matrix: PackedMatrix, threads: int) -> Iterator[FittedFactors]:
        from recloom_jobs.models.als.fit import staged_fit_als

        counts = [model.iterations for model in checkpoints]
        fits = staged_fit_als(
            matrix, self.objective, rank=self.rank, checkpoints=counts, seed=self.seed, threads=threads
        )
        return starmap(FittedFactors, fits)

    def fit_distributed(self, context: Context, rows: Relation, size: Size) -> FactorTables:
        from recloom_jobs.models.als.spark import fit_mllib

        return fit_mllib(
            context, rows, size, self.objective, rank=self.rank, iterations=self.iterations, seed=self.seed
        )

    def fold_in(self, rows: SparseRows, items: Factors) -> Factors:
        from recloom_jobs.models.als.half_step import half_step

        return half_step(rows, items, self.objective)

    def fold_in_one(self, indices: Int32s, values: Float32s, items: Factors) -> Float32s:
        return solve_one(indices, values, items, self.objective)

    def engine_gives_zero_vectors(self, engine: str, varied: Collection[str] = ()) -> bool:
        """MLlib starts from negative factors, against which the constraint can hold a whole vector at zero."""
        return engine == "mllib" and (self.nonnegative or "nonnegative" in varied)

    def values_give_zero_vectors(self, has_negative: Bools, has_zero: Bools, has_positive: Bools) -> bool:
        if self.feedback == "implicit":
            return bool((~has_positive & (has_negative | has_zero)).any())
        return bool((has_zero & ~has_negative & ~has_positive).any() or (self.nonnegative and has_negative.any()))
