"""What is fitted, to which rows, and how."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from recloom_jobs.models.engine import EngineChoice
from recloom_jobs.models.estimator import Estimator
from recloom_jobs.models.model import Model
from recloom_jobs.runtimes.context import Context
from recloom_jobs.store.keys import Key
from recloom_jobs.tuning.data import TrainingMatrix


@dataclass(frozen=True)
class Candidate:
    """A model, and the name of its preparation where there are several."""

    model: Estimator
    prepare: str | None = None

    @property
    def params(self) -> dict[str, Any]:
        return {**self.model.params, **({} if self.prepare is None else {"prepare": self.prepare})}

    def with_params(self, params: Mapping[str, Any]) -> Candidate:
        own = {name: value for name, value in params.items() if name != "prepare"}
        return Candidate(self.model.with_params(own), params.get("prepare", self.prepare))


@dataclass(frozen=True)
class FitPlan:
    """A model, the training matrix it will be fitted to, and the engine chosen for it."""

    model: Model
    matrix: TrainingMatrix
    choice: EngineChoice

    @staticmethod
    def of(context: Context, model: Estimator, matrix: TrainingMatrix) -> FitPlan:
        assert isinstance(model, Model)
        return FitPlan(model, matrix, model.choose_engine(matrix.size, context.executor.memory))

    @property
    def definition(self) -> object:
        libraries = ["numpy", "numba"] if self.choice.in_task else ["pyspark"]
        return [self.model, self.matrix.key, Key(self.choice.engine, libraries=libraries)]

    def describe_engine(self) -> dict[str, str]:
        return {"engine": self.choice.engine, "engineReason": self.choice.reason}
