"""What one task does for the native engine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from recloom_jobs.core.arrays import PackedMatrix
from recloom_jobs.core.errors import PYTHON_OUT_OF_MEMORY, JobError
from recloom_jobs.models.model import Model
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.tuning.fold_run import FoldRun, Scored, Scoring
from recloom_jobs.tuning.shared_arrays import shared_catalog, shared_held_out, shared_matrix
from recloom_jobs.tuning.warm_up import clock, is_first, warm_up


@dataclass(frozen=True)
class Task:
    """One fit, scored at each of its checkpoints."""

    checkpoints: Sequence[Model]
    scoring: Scoring
    matrix: Shared[PackedMatrix]
    held_out: Shared[HeldOut]
    catalog: Shared[Catalog]
    threads: int
    warm_up_model: Model | None = None
    """Each worker first fits this to the real rows, once, in place of the warm-up on a tiny matrix."""

    @staticmethod
    def of(context: Context, runs: Sequence[FoldRun], threads: int, warm_up_model: Model | None = None) -> Task:
        """The runs are of one shared fit, the shortest first."""
        first = runs[0]
        first.plan.choice.announce(context)
        return Task(
            [run.plan.model for run in runs],
            first.scoring,
            shared_matrix(context, first.plan.matrix),
            shared_held_out(context, first.holdout),
            shared_catalog(context, first.holdout.ids),
            threads,
            warm_up_model,
        )

    def execute(self) -> list[Scored | JobError]:
        """A failure is returned rather than raised, or Spark would try the same fit again."""
        outcomes: list[Scored | JobError] = []
        try:
            if self.warm_up_model is None:
                warm_up(self.checkpoints[0], self.scoring)
            elif is_first(self.warm_up_model, self.scoring):
                next(self._scored([self.warm_up_model]))
            for scored in self._scored(self.checkpoints):
                outcomes.append(scored)
        except (JobError, MemoryError) as error:
            failure = error if isinstance(error, JobError) else JobError(*PYTHON_OUT_OF_MEMORY)
            outcomes += [failure] * (len(self.checkpoints) - len(outcomes))
        return outcomes

    def _scored(self, checkpoints: Sequence[Model]) -> Iterator[Scored]:
        fit_seconds, began = 0.0, clock()
        for fit in checkpoints[0].staged_fit(checkpoints, self.matrix.open(), self.threads):
            fitted = clock()
            fit_seconds += fitted - began
            held_out = self.held_out.open()
            sums = self.scoring.score(held_out, fit.scores(held_out.user), self.catalog.open(), self.threads)
            began = clock()
            yield Scored(sums, fit_seconds, began - fitted, {**fit.details, "threads": self.threads})
            del fit  # Otherwise it would stay in memory beside the next checkpoint's.

    def submit(self, context: Context) -> list[Scored | JobError]:
        try:
            return context.executor.run(self.execute)
        except Exception as error:
            return [context.runtime.explain(error)] * len(self.checkpoints)
