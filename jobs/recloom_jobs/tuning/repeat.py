"""A trial that is run for its time: alone, and only after whatever is slow the first time has happened."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from recloom_jobs.core.errors import JobError
from recloom_jobs.models.estimator import Estimator
from recloom_jobs.models.model import Model
from recloom_jobs.runtimes.context import Context
from recloom_jobs.store.keys import Key, key_of
from recloom_jobs.tuning.fold_run import ExclusiveRun, FoldRun, Scored


@dataclass(frozen=True)
class Repeat(ExclusiveRun):
    """One timed repetition of a fold run."""

    run: FoldRun
    name: str
    """The model's name, so that two equal models are timed apart."""
    number: int
    metrics: Sequence[str]

    @staticmethod
    def of(first: FoldRun, name: str, number: int) -> Repeat:
        return Repeat(_with_model(first, first.plan.model.reseeded(number)), name, number, first.metrics)

    @property
    def estimator(self) -> Estimator:
        return self.run.estimator

    @property
    def key(self) -> Key:
        return key_of(["Repeat", self.run.key, self.name, self.number])

    def describe_engine(self) -> dict[str, str]:
        return self.run.describe_engine()

    def may_rank_zero_vectors(self, context: Context) -> bool:
        return self.run.may_rank_zero_vectors(context)

    def execute(self, context: Context) -> Scored:
        from recloom_jobs.tuning.distributed import run_distributed
        from recloom_jobs.tuning.task import Task

        warm_up = self.run.plan.model.shortened
        if self.run.plan.choice.in_task:
            task = Task.of(context, [self.run], context.executor.threads, warm_up)
            [outcome] = task.submit(context)
            if isinstance(outcome, JobError):
                raise outcome
            return outcome
        context.once(("warm", warm_up), lambda: run_distributed(context, _with_model(self.run, warm_up)))
        return run_distributed(context, self.run)


def _with_model(run: FoldRun, model: Model) -> FoldRun:
    return replace(run, plan=replace(run.plan, model=model))
