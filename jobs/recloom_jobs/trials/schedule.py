"""Runs the trials that are not stored yet."""

import traceback
from collections.abc import Iterator, Sequence

from recloom_jobs.errors import JobError
from recloom_jobs.runtime.explain import explain
from recloom_jobs.runtime.run import Run
from recloom_jobs.trials.trial import Scored, Trial

Outcome = Scored | JobError


def run_trials(run: Run, trials: Sequence[Trial], *, forced: bool) -> Iterator[tuple[int, Outcome]]:
    """Gives each outcome with its trial's index, stored ones first. A failure is never stored.

    It stops no other trial, unless it leaves them no Spark or no disk to run on.
    """
    waiting: dict[str, list[int]] = {}
    for index, trial in enumerate(trials):
        if not forced and (scored := trial.stored(run)):
            yield index, scored
        else:
            waiting.setdefault(trial.key(run), []).append(index)

    for in_task, execute in ((True, _in_tasks), (False, _on_spark)):
        twins = [indexes for indexes in waiting.values() if trials[indexes[0]].fitting.plan.in_task == in_task]
        distinct = [trials[indexes[0]] for indexes in twins]
        for position, outcome in execute(run, distinct) if distinct else ():
            if isinstance(outcome, Scored):
                distinct[position].save(run, outcome)
            elif outcome.code == "disk-full" or not run.cluster.is_alive:
                raise outcome
            yield from ((index, outcome) for index in twins[position])


def _in_tasks(run: Run, trials: Sequence[Trial]) -> Iterator[tuple[int, Outcome]]:
    from recloom_jobs.trials.in_task import run_in_tasks

    return run_in_tasks(run, trials)


def _on_spark(run: Run, trials: Sequence[Trial]) -> Iterator[tuple[int, Outcome]]:
    from recloom_jobs.trials.on_spark import run_on_spark

    for index, trial in enumerate(trials):
        outcome: Outcome
        try:
            outcome = run_on_spark(run, trial)
        except Exception as error:
            traceback.print_exc()
            outcome = explain(error)
        yield index, outcome
