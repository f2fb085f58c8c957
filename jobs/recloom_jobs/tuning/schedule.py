"""Runs the fold runs that are not stored yet."""

import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from recloom_jobs.core.errors import STORAGE_FAULTS, JobError
from recloom_jobs.runtimes.context import Context
from recloom_jobs.store.keys import Key
from recloom_jobs.tuning.fold_run import BaseFoldRun, ExclusiveRun, FoldRun, Scored
from recloom_jobs.tuning.progress import Progress
from recloom_jobs.tuning.retry import with_retry

Outcome = Scored | JobError
Name = TypeVar("Name", str, str | None)


@dataclass(frozen=True)
class Scheduler:
    """Runs the fold runs of one stage."""

    context: Context
    stage: str
    forced: bool
    announce: Callable[[Sequence[Sequence[Key]], int], None]
    """A callback that gets the next trials' keys, one for each fold, and the total number of trials."""

    def run(self, runs: Sequence[BaseFoldRun]) -> Iterator[tuple[int, Outcome]]:
        """Gives each outcome with its index, stored ones first. A failure is never stored.

        It stops no other fold run, unless it leaves them no runtime or no storage.
        """
        waiting: dict[str, list[int]] = {}
        for index, each in enumerate(runs):
            if not self.forced and (scored := each.stored(self.context)):
                yield index, self._with_ratio(each, scored)
            else:
                waiting.setdefault(each.key, []).append(index)

        equals = list(waiting.values())
        distinct = [runs[indexes[0]] for indexes in equals]
        for position, outcome in self._execute(distinct):
            if isinstance(outcome, Scored):
                distinct[position].save(self.context, outcome)
            elif outcome.code in STORAGE_FAULTS or not self.context.runtime.is_alive:
                raise outcome
            yield from ((index, self._with_ratio(runs[index], outcome)) for index in equals[position])

    def evaluate_models(self, by_name: Mapping[Name, BaseFoldRun]) -> dict[Name, Scored]:
        """All must succeed. The name None stands for the popularity baseline that nobody asked for."""
        names, runs = list(by_name), list(by_name.values())
        self.announce([[each.key] for each in runs], len(runs))
        progress = Progress(self.context, self.stage, len(runs))
        progress.expect([each.estimator.cost for each in runs])
        scored, failures = {}, []
        # All are tried even if one fails, so that the next run has only that one left to do.
        for index, outcome in self.run(runs):
            if isinstance(outcome, Scored):
                scored[names[index]], status = outcome, "reused" if outcome.reused else "ran"
            else:
                message, status = f"'{names[index] or 'popularity'}' failed: {outcome}", "failed"
                failures.append(JobError(outcome.code, message, outcome.fix))
            progress.finished(runs[index].estimator.cost, status)
        if failures:
            raise failures[0]
        return scored

    def _with_ratio(self, run: BaseFoldRun, outcome: Outcome) -> Outcome:
        if isinstance(run, FoldRun) and isinstance(outcome, Scored):
            return replace(outcome, held_out_ratio=run.held_out_ratio(self.context))
        return outcome

    def _execute(self, runs: Sequence[BaseFoldRun]) -> Iterator[tuple[int, Outcome]]:
        """Fold runs that fit in a task run side by side. Then each of the others has all the workers."""
        small = {index: run for index, run in enumerate(runs) if isinstance(run, FoldRun) and run.plan.choice.in_task}
        if small:
            from recloom_jobs.tuning.in_task import run_in_tasks

            indexes = list(small)
            yield from ((indexes[at], outcome) for at, outcome in run_in_tasks(self.context, list(small.values())))
        yield from ((index, self._execute_alone(run)) for index, run in enumerate(runs) if index not in small)

    def _execute_alone(self, run: BaseFoldRun) -> Outcome:
        def execute() -> Scored:
            from recloom_jobs.tuning.distributed import run_distributed

            if isinstance(run, ExclusiveRun):
                return run.execute(self.context)
            assert isinstance(run, FoldRun)
            return run_distributed(self.context, run)

        try:
            scored = with_retry(self.context, execute)
            self.context.runtime.confirm_results()
        except Exception as error:
            traceback.print_exc()
            return self.context.runtime.explain(error)
        return scored
