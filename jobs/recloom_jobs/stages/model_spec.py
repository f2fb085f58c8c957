"""A model with the rows to fit it to, either of which a search may still have to choose."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from recloom_jobs.models.engine import EngineChoice
from recloom_jobs.models.estimator import Estimator
from recloom_jobs.models.model import Model
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.step import NotYetKnownError, Run, Step
from recloom_jobs.store.keys import Key

if TYPE_CHECKING:
    from recloom_jobs.stages.search import BaseSearch

Matrices = Matrix | Mapping[str, Matrix]
"""One matrix, or one for each preparation by name."""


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

    def matrix_among(self, matrices: Matrices) -> Matrix:
        return matrices if isinstance(matrices, Matrix) else matrices[self.prepare or ""]


@dataclass(frozen=True)
class Best:
    """The winner of a search."""

    kind = "Best"

    search: BaseSearch


def candidate_for(run: Run, model: Estimator | Best) -> Candidate:
    if isinstance(model, Estimator):
        return Candidate(model)
    search = model.search
    return candidate_for(run, search.model).with_params(run.output(search).facts["best"]["params"])


@dataclass(frozen=True)
class FitPlan:
    """A fit with everything decided."""

    model: Model
    matrix: Matrix
    plan: EngineChoice

    @staticmethod
    def of(run: Run, candidate: Candidate, matrices: Matrices) -> FitPlan:
        assert isinstance(candidate.model, Model)
        matrix = candidate.matrix_among(matrices)
        return FitPlan(candidate.model, matrix, candidate.model.choose_engine(matrix.size(run), run.executor.memory))

    @property
    def definition(self) -> object:
        libraries = ["numpy", "numba"] if self.plan.in_task else ["pyspark"]
        return [self.model, self.matrix, Key(self.plan.engine, libraries=libraries)]

    def describe_engine(self) -> dict[str, str]:
        return {"engine": self.plan.engine, "engineReason": self.plan.reason}


@dataclass(frozen=True)
class ModelSpec:
    kind = "Entrant"

    model: Model | Best
    matrices: Matrices

    def needs(self, run: Run) -> Iterator[Step]:
        """Of several preparations, only the winning one is needed."""
        if isinstance(self.model, Best):
            yield self.model.search
        with suppress(NotYetKnownError):
            yield (
                self.matrices if isinstance(self.matrices, Matrix) else self.candidate(run).matrix_among(self.matrices)
            )

    def candidate(self, run: Run) -> Candidate:
        return candidate_for(run, self.model)

    def fitting(self, run: Run) -> FitPlan:
        return FitPlan.of(run, self.candidate(run), self.matrices)
