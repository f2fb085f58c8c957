"""A trial that is run for its time: alone, and only after whatever is slow the first time has happened."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from recloom_jobs.core.errors import JobError
from recloom_jobs.models.estimator import Estimator
from recloom_jobs.models.model import Model
from recloom_jobs.stages.step import Run
from recloom_jobs.tuning.fold_run import BaseFoldRun, FoldRun, Scored

_SEEDS = 1 << 31
_ROUNDS_TO_REHEARSE = 2


@dataclass(frozen=True)
class Repeat(BaseFoldRun):
    """It is no `FoldRun`, as those are run side by side."""

    trial: FoldRun
    name: str
    """The model's. Two models that are the same are still timed apart."""
    number: int
    metrics: Sequence[str]

    @staticmethod
    def of(first: FoldRun, name: str, number: int) -> Repeat:
        model = first.fitting.model
        if "seed" in model.params:
            model = model.with_params({"seed": (model.params["seed"] + number) % _SEEDS})
        return Repeat(_with_model(first, model), name, number, first.metrics)

    @property
    def estimator(self) -> Estimator:
        return self.trial.estimator

    def key(self, run: Run) -> str:
        return run.key_for(["Repeat", self.trial.key(run), self.name, self.number])

    def describe_engine(self) -> dict[str, str]:
        return self.trial.describe_engine()

    def may_rank_zero_vectors(self, run: Run) -> bool:
        return self.trial.may_rank_zero_vectors(run)

    def run_on_spark(self, run: Run) -> Scored:
        from recloom_jobs.tuning.task import Task

        rehearsal = _shortened(self.trial.fitting.model)
        if self.trial.fitting.plan.in_task:
            task = Task.of(run, [self.trial], run.executor.threads, rehearsal)
            [outcome] = task.submit(run.spark.sparkContext)
            if isinstance(outcome, JobError):
                raise outcome
            return outcome
        run.once(("rehearsed", rehearsal), lambda: _with_model(self.trial, rehearsal).run_on_spark(run))
        return self.trial.run_on_spark(run)


def _with_model(trial: FoldRun, model: Model) -> FoldRun:
    return replace(trial, fitting=replace(trial.fitting, model=model))


def _shortened(model: Model) -> Model:
    """A fit that takes the same paths through the code in less time. All repeats of a model have the same."""
    limits = {"iterations": _ROUNDS_TO_REHEARSE, "epochs": _ROUNDS_TO_REHEARSE, "seed": 0}
    return model.with_params({name: min(value, limits[name]) for name, value in model.params.items() if name in limits})
