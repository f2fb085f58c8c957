"""What every recommender provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Self

from recloom_jobs.models.estimator import Estimator

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.core.arrays import Factors, PackedMatrix, Size
    from recloom_jobs.stages.step import Run

# The packed matrix both ways round, and the seen lists. Packing it takes the driver no more than that.
_SHARED_PER_PAIR = 20
# A Python worker with its libraries and the scorer's buffers.
_WORKER = 300 << 20

Details = Mapping[str, Any]
"""Small JSON that a fit has to tell. It is stored with the trial, and its entries become fields in the report."""


@dataclass(frozen=True)
class Plan:
    """How a model will be fitted: within one task, or by Spark across many."""

    engine: str
    in_task: bool
    reason: str
    lacks_room: bool = False
    """The fit is in one task although the estimate says that it needs more memory than an executor has."""

    def announce(self, run: Run) -> None:
        """Says so before the fit, as a worker that runs out of memory cannot."""
        if self.lacks_room:
            message = f"A native fit may run out of memory. {self.reason} Raise workerMemory or lower the rank"
            run.once(("announced", message), lambda: run.send("status", message=message))


@dataclass(frozen=True)
class TaskFactors:
    users: Factors
    items: Factors
    details: Details = field(default_factory=dict)


@dataclass(frozen=True)
class SparkFactors:
    """Rows of (id int, features array<float>), for the indexes that had something to fit."""

    rank: int
    users: DataFrame
    items: DataFrame
    details: Details = field(default_factory=dict)


class Model(Estimator, ABC):
    """A recommender that can be fitted within one task."""

    @property
    @abstractmethod
    def predicts_values(self) -> bool:
        """Whether a score estimates the held-out value, rather than only ordering items."""

    @abstractmethod
    def fit_bytes(self, size: Size) -> int:
        """The memory of `fit_in_task`, beyond the matrix."""

    @abstractmethod
    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> TaskFactors:
        """The result must not depend on `threads`."""

    @property
    def shared_fit_key(self) -> Self:
        """Models on the same course differ only in how far they go, so that one fit can serve them all."""
        return self

    def staged_fit(self, stops: Sequence[Self], matrix: PackedMatrix, threads: int) -> Iterator[TaskFactors]:
        """What `fit_in_task` gives for each model on this course, the cheapest first. Each lasts until the next."""
        return (stop.fit_in_task(matrix, threads) for stop in stops)

    @property
    def miniature(self) -> Self:
        """The quickest model that runs the same code, for a worker to warm up with."""
        return self

    def plan(self, size: Size, memory: int) -> Plan:
        """`memory` is what the Python workers of one executor may use."""
        return self.plan_native(size, memory, "It is this model's only engine.")

    def plan_native(self, size: Size, memory: int, why: str) -> Plan:
        """The native engine whether or not it has room, since the need is only an estimate."""
        fits, figures = self._room(size, memory)
        return Plan("native", True, f"{why} {figures}", lacks_room=not fits)

    def task_bytes(self, size: Size) -> int:
        return _WORKER + self.fit_bytes(size)

    def _room(self, size: Size, memory: int) -> tuple[bool, str]:
        """Whether one executor can hold a fit, and the figures that say so."""
        needed = shared_bytes(size) + self.task_bytes(size)
        reason = f"A fit in one task needs about {_gigabytes(needed)}, and an executor has {_gigabytes(memory)} for it."
        return needed <= memory, reason


class DistributedModel(Model):
    """A recommender that Spark can also fit across many tasks."""

    spreads_own_kernels: ClassVar[bool] = False
    """Whether the tasks of `fit_on_spark` run the kernels of `fit_in_task`."""

    @abstractmethod
    def fit_on_spark(self, run: Run, rows: DataFrame, size: Size) -> SparkFactors: ...

    def plan(self, size: Size, memory: int) -> Plan:
        return self.plan_by_memory(size, memory, otherwise="spark")

    def plan_by_memory(self, size: Size, memory: int, otherwise: str) -> Plan:
        """The native engine if one executor can hold a fit, else the given one."""
        fits, reason = self._room(size, memory)
        return Plan("native" if fits else otherwise, fits, reason)


def shared_bytes(size: Size) -> int:
    """What all trials on one executor map together."""
    return _SHARED_PER_PAIR * size.pairs + 16 * (size.users + size.items)


def _gigabytes(size: int) -> str:
    return f"{size / (1 << 30):.2f} GB"
