"""What one task does for the native engine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from recloom_jobs.core.arrays import Factors, PackedMatrix
from recloom_jobs.core.errors import PYTHON_OUT_OF_MEMORY, JobError
from recloom_jobs.models.model import Model
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.tuning.fold_run import FoldRun, Scored, Scoring
from recloom_jobs.tuning.shared_arrays import shared_catalog, shared_held_out, shared_matrix
from recloom_jobs.tuning.warm_up import clock, is_first, warm_up_fit, warm_up_scoring


@dataclass(frozen=True)
class Task:
    """One fit, scored at each of its stops."""

    stops: Sequence[Model]
    scoring: Scoring
    matrix: Shared[PackedMatrix]
    held_out: Shared[HeldOut]
    catalog: Shared[Catalog]
    threads: int
    rehearsal: Model | None = None
    """A fit of the real rows for each worker to go through once beforehand, in place of the warm-up on tiny ones."""

    @staticmethod
    def of(context: Context, runs: Sequence[FoldRun], threads: int, rehearsal: Model | None = None) -> Task:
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
            rehearsal,
        )

    def execute(self) -> list[Scored | JobError]:
        """A failure is returned rather than raised, or Spark would try the same fit again."""
        outcomes: list[Scored | JobError] = []
        try:
            if self.rehearsal is None:
                warm_up_fit(self.stops[0])
                warm_up_scoring(self.scoring)
            elif is_first(self.rehearsal, self.scoring):
                next(self._scored([self.rehearsal]))
            for scored in self._scored(self.stops):
                outcomes.append(scored)
        except (JobError, MemoryError) as error:
            outcomes += [error if isinstance(error, JobError) else JobError(*PYTHON_OUT_OF_MEMORY)] * (
                len(self.stops) - len(outcomes)
            )
        return outcomes

    def _scored(self, stops: Sequence[Model]) -> Iterator[Scored]:
        fit_seconds, began = 0.0, clock()
        for fit in stops[0].staged_fit(stops, self.matrix.open(), self.threads):
            fitted = clock()
            fit_seconds += fitted - began
            held_out = self.held_out.open()
            users = Factors(fit.users.vectors[held_out.user], fit.users.known[held_out.user])
            tally = self.scoring.tally(held_out, users, fit.items, self.catalog.open(), self.threads)
            began = clock()
            yield Scored(tally, fit_seconds, began - fitted, {**fit.details, "threads": self.threads})
            del fit, users  # Or they would be held beside the next stop's.

    def submit(self, context: Context) -> list[Scored | JobError]:
        try:
            return context.executor.run(self.execute)
        except Exception as error:
            return [context.runtime.explain(error)] * len(self.stops)
