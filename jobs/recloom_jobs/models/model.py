"""What every recommender provides."""

from __future__ import annotations

import dataclasses
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.arrays import Factors, PackedMatrix
    from recloom_jobs.runtime.run import Run
    from recloom_jobs.stages.matrix import Size

# The packed matrix both ways round, and the seen lists. Packing it takes the driver more, for a moment.
_SHARED_A_PAIR = 20
_PACKING_A_PAIR = 36
# A Python worker with its libraries and the scorer's buffers.
_WORKER = 300 << 20


@dataclass(frozen=True)
class Plan:
    """How a model will be fitted: within one task, or by Spark across many."""

    engine: str
    in_task: bool
    reason: str


@dataclass(frozen=True)
class SparkFactors:
    """Rows of (id int, features array<float>), for the indexes that had something to fit."""

    rank: int
    users: DataFrame
    items: DataFrame


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """A model's fields are its parameters, named as in TypeScript but in snake_case."""

    version: ClassVar[int] = 1
    """Part of every trial's key. Raise it when the same parameters come to give other factors."""

    @property
    @abstractmethod
    def predicts_values(self) -> bool:
        """Whether a score estimates the held-out value, rather than only ordering items."""

    @property
    def cost(self) -> float:
        """The time of a trial, roughly in factors × iterations. It orders trials and estimates the time left."""
        return 100

    @abstractmethod
    def plan(self, size: Size, memory: int) -> Plan:
        """`memory` is what the Python workers of one executor may use."""

    @abstractmethod
    def fit_bytes(self, size: Size) -> int:
        """The memory of `fit_in_task`, beyond the matrix."""

    @abstractmethod
    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> tuple[Factors, Factors]:
        """The users' and the items' factors, which must not depend on `threads`."""

    @abstractmethod
    def fit_on_spark(self, run: Run, rows: DataFrame, size: Size) -> SparkFactors: ...

    @property
    def params(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return {_camel_case(name): value for name, value in values.items() if value is not None}

    def with_params(self, params: Mapping[str, Any]) -> Self:
        names = {_camel_case(field.name): field.name for field in dataclasses.fields(self)}
        return dataclasses.replace(self, **{names[name]: value for name, value in params.items()})

    def plan_by_memory(self, size: Size, memory: int, otherwise: str) -> Plan:
        """The native engine if one executor can hold a fit, else the given one."""
        needed = max(shared_bytes(size) + self.task_bytes(size), _PACKING_A_PAIR * size.pairs)
        fits = needed <= memory
        reason = f"A fit in one task needs about {_gigabytes(needed)}, and an executor has {_gigabytes(memory)} for it."
        return Plan("native" if fits else otherwise, fits, reason)

    def task_bytes(self, size: Size) -> int:
        return _WORKER + self.fit_bytes(size)


def shared_bytes(size: Size) -> int:
    """What all trials on one executor map together."""
    return _SHARED_A_PAIR * size.pairs + 16 * (size.users + size.items)


def _gigabytes(size: int) -> str:
    return f"{size / (1 << 30):.2f} GB"


def _camel_case(name: str) -> str:
    return re.sub(r"_(\w)", lambda letter: letter[1].upper(), name)
