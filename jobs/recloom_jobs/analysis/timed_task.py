"""A trial within one task, in a worker that has already loaded and compiled all that it needs."""

import time
from dataclasses import dataclass

from recloom_jobs.arrays import Factors, PackedMatrix
from recloom_jobs.errors import JobError
from recloom_jobs.models.model import Model
from recloom_jobs.runtime.explain import explain
from recloom_jobs.runtime.run import Run
from recloom_jobs.runtime.shipping import Shipped
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.trials.cargo import shipped_catalog, shipped_held_out, shipped_matrix
from recloom_jobs.trials.trial import Scored, Scoring, Trial

# Spark chooses the worker, so only the worker can know what it has been through.
_rehearsed: set[str] = set()


@dataclass(frozen=True)
class _TimedTask:
    model: Model
    rehearsal: Model
    scoring: Scoring
    matrix: Shipped[PackedMatrix]
    held_out: Shipped[HeldOut]
    catalog: Shipped[Catalog]
    threads: int

    def run(self) -> Scored | JobError:
        """A failure is returned rather than raised, or Spark would try the same fit again."""
        try:
            if (paths := repr((self.rehearsal, self.scoring))) not in _rehearsed:
                self._measure(self.rehearsal)
                _rehearsed.add(paths)
            return self._measure(self.model)
        except (JobError, MemoryError) as error:
            return explain(error)

    def _measure(self, model: Model) -> Scored:
        matrix, held_out, catalog = self.matrix.open(), self.held_out.open(), self.catalog.open()
        began = time.perf_counter()
        fit = model.fit_in_task(matrix, self.threads)
        fitted = time.perf_counter()
        users = Factors(fit.users.vectors[held_out.user], fit.users.known[held_out.user])
        tally = self.scoring.tally(held_out, users, fit.items, catalog, self.threads)
        return Scored(tally, fitted - began, time.perf_counter() - fitted)


def run_in_task(run: Run, trial: Trial, rehearsal: Model) -> Scored:
    task = _TimedTask(
        trial.fitting.model,
        rehearsal,
        trial.scoring,
        shipped_matrix(run, trial.fitting.matrix),
        shipped_held_out(run, trial.holdout),
        shipped_catalog(run, trial.holdout.ids),
        run.cluster.cores_per_executor,
    )
    outcome = run.spark.sparkContext.parallelize([task], 1).map(_TimedTask.run).collect()[0]
    if isinstance(outcome, JobError):
        raise outcome
    return outcome
