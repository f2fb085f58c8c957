"""A model with the rows to fit it to, either of which a search may still have to choose."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from recloom_jobs.models.estimator import Estimator
from recloom_jobs.models.model import Model
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.step import NotYetKnownError, Run, Stage, Step, step
from recloom_jobs.tuning.fit_plan import Candidate, FitPlan

Matrices = Matrix | Mapping[str, Matrix]
"""One matrix, or one for each preparation by name."""


def matrix_for(matrices: Matrices, prepare: str | None) -> Matrix:
    return matrices if isinstance(matrices, Matrix) else matrices[prepare or ""]


@step
class ModelSelection(Stage):
    """A stage whose facts give the `best` parameters for its model, among its `trials`."""

    model: Estimator | Best

    @property
    def best(self) -> Best:
        return Best(self)

    @abstractmethod
    def test_rows_seen(self, run: Run, tested_on: Stage) -> int:
        """How many of a later test's rows its trials were fitted to or scored on."""


@dataclass(frozen=True)
class Best:
    """The winner of a search."""

    kind = "Best"

    search: ModelSelection


def candidate_for(run: Run, model: Estimator | Best) -> Candidate:
    if isinstance(model, Estimator):
        return Candidate(model)
    search = model.search
    return candidate_for(run, search.model).with_params(run.output(search).facts["best"]["params"])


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
            yield self.matrices if isinstance(self.matrices, Matrix) else self.matrix(run)

    def candidate(self, run: Run) -> Candidate:
        return candidate_for(run, self.model)

    def matrix(self, run: Run) -> Matrix:
        return matrix_for(self.matrices, self.candidate(run).prepare)

    def plan(self, run: Run) -> FitPlan:
        return FitPlan.of(run, self.candidate(run).model, self.matrix(run).data(run))
