"""What every recommender provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, Self

from recloom_jobs.core.arrays import Factors, Int32s, PackedMatrix, Size
from recloom_jobs.core.errors import InputError
from recloom_jobs.models.engine import EngineChoice, shared_bytes
from recloom_jobs.models.estimator import Estimator
from recloom_jobs.runtimes.executor import WORKER_BYTES

if TYPE_CHECKING:
    from recloom_jobs.runtimes.context import Context
    from recloom_jobs.runtimes.relations import Relation
    from recloom_jobs.scoring.source import ScoreSource

SEEDS = 1 << 31
"""A seed lies below this."""

WARM_UP_ITERATIONS = 2

Details = Mapping[str, Any]
"""Small JSON about a fit. It is stored with the trial, and its entries become fields in the report."""


class FittedModel(Protocol):
    @property
    def details(self) -> Details: ...

    def scores(self, users: Int32s) -> ScoreSource:
        """Row `r` of the source is the user with the index `users[r]`."""


@dataclass(frozen=True)
class FittedFactors:
    """A fitted model whose score is the dot product of a user's vector and an item's."""

    users: Factors
    items: Factors
    details: Details = field(default_factory=dict)

    def scores(self, users: Int32s) -> ScoreSource:
        from recloom_jobs.scoring.source import FactorScores

        return FactorScores(Factors(self.users.vectors[users], self.users.known[users]), self.items)


@dataclass(frozen=True)
class FactorTables:
    """Rows of (id int, features array<float>), for the indexes that had something to fit."""

    rank: int
    users: Relation
    items: Relation
    details: Details = field(default_factory=dict)


class Model(Estimator, ABC):
    """A recommender that can be fitted within one task. That is enough to search and to evaluate it."""

    @property
    def predicts_values(self) -> bool:
        """Whether a score estimates the held-out value, rather than only ordering items."""
        return False

    @property
    def is_popularity_baseline(self) -> bool:
        """Whether it is the model that an evaluation compares all others with."""
        return False

    @abstractmethod
    def fit_bytes(self, size: Size) -> int:
        """The memory of `fit_in_task`, beyond the matrix."""

    @abstractmethod
    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> FittedModel:
        """The result must not depend on `threads`."""

    @property
    def shared_fit_key(self) -> Self:
        """Trials with equal keys differ only in their iteration count, and share one fit."""
        return self

    def staged_fit(self, checkpoints: Sequence[Self], matrix: PackedMatrix, threads: int) -> Iterator[FittedModel]:
        """Fits models of one `shared_fit_key`, the cheapest first. Advancing may overwrite the previous arrays."""
        return (model.fit_in_task(matrix, threads) for model in checkpoints)

    def reseeded(self, offset: int) -> Self:
        """The model with its seed, if it has one, moved on by `offset`."""
        return self

    @property
    def shortened(self) -> Self:
        """The model with few iterations and a fixed seed, to warm up on the real rows before a timed fit."""
        return self

    @property
    def miniature(self) -> Self:
        """The quickest model that runs the same code, to warm up a worker on a tiny matrix."""
        return self

    def task_bytes(self, size: Size) -> int:
        return WORKER_BYTES + self.fit_bytes(size)

    def choose_engine(self, size: Size, memory: int) -> EngineChoice:
        """`memory` is what the Python workers of one executor may use."""
        return self._native(size, memory, "It is this model's only engine.")

    def _native(self, size: Size, memory: int, why: str) -> EngineChoice:
        """The native engine even if memory seems to be short, since the need is only an estimate."""
        choice = self._native_or("", size, memory)
        return EngineChoice("native", True, f"{why} {choice.reason}", lacks_memory=not choice.in_task)

    def _native_or(self, distributed: str, size: Size, memory: int) -> EngineChoice:
        """The native engine if one executor can hold a fit, else the given one."""
        needed = shared_bytes(size) + self.task_bytes(size)
        reason = f"A fit in one task needs about {_gigabytes(needed)}, and an executor has {_gigabytes(memory)} for it."
        return EngineChoice("native" if needed <= memory else distributed, needed <= memory, reason)


class FactorModel(Model):
    """A recommender whose fit is user and item factors. Only such a model can be saved."""

    @property
    def latent_rank(self) -> int:
        """How many of the first columns are learnt factors. Those after them hold biases, or constants."""
        return 0

    @abstractmethod
    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> FittedFactors: ...


class DistributedModel(FactorModel):
    """A factor model that can also be fitted across many tasks."""

    distributes_native_kernels: ClassVar[bool] = False
    """Whether the tasks of `fit_distributed` run the kernels of `fit_in_task`, and so need the same warm-up."""

    @abstractmethod
    def fit_distributed(self, context: Context, rows: Relation, size: Size) -> FactorTables:
        """`rows` has (user int, item int, value float)."""

    def choose_engine(self, size: Size, memory: int) -> EngineChoice:
        return self._native_or("spark", size, memory)


def check_savable(model: Estimator) -> None:
    if not isinstance(model, FactorModel):
        message = f"Only a model with factors can be saved, and {model.kind} has none."
        raise InputError("no-factors", message, "Search or evaluate it, and fit another model.")


def _gigabytes(size: int) -> str:
    return f"{size / (1 << 30):.2f} GB"
