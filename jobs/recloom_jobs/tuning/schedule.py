"""Runs the trials that are not stored yet."""

import traceback
from collections.abc import Iterator, Sequence
from dataclasses import replace

from recloom_jobs.core.errors import STORAGE_FAULTS, JobError
from recloom_jobs.runtimes.spark.explain import explain
from recloom_jobs.stages.step import Run
from recloom_jobs.tuning.fold_run import BaseFoldRun, FoldRun, Scored
from recloom_jobs.tuning.retry import with_retry

Outcome = Scored | JobError


def run_trials(run: Run, trials: Sequence[BaseFoldRun], *, forced: bool) -> Iterator[tuple[int, Outcome]]:
    """Gives each outcome with its trial's index, stored ones first. A failure is never stored.

    It stops no other trial, unless it leaves them no Spark or no storage to run on.
    """
    waiting: dict[str, list[int]] = {}
    for index, trial in enumerate(trials):
        if not forced and (scored := trial.stored(run)):
            yield index, _with_ratio(run, trial, scored)
        else:
            waiting.setdefault(trial.key(run), []).append(index)

    twins = list(waiting.values())
    distinct = [trials[indexes[0]] for indexes in twins]
    for position, outcome in _execute(run, distinct):
        if isinstance(outcome, Scored):
            distinct[position].save(run, outcome)
        elif outcome.code in STORAGE_FAULTS or not run.runtime.is_alive:
            raise outcome
        yield from ((index, _with_ratio(run, trials[index], outcome)) for index in twins[position])


def _with_ratio(run: Run, trial: BaseFoldRun, outcome: Outcome) -> Outcome:
    if isinstance(trial, FoldRun) and isinstance(outcome, Scored):
        return replace(outcome, held_out_ratio=trial.held_out_ratio(run))
    return outcome


def _execute(run: Run, trials: Sequence[BaseFoldRun]) -> Iterator[tuple[int, Outcome]]:
    """Those that fit in a task run side by side. Then each of the others has the whole cluster."""
    small = {
        index: each for index, each in enumerate(trials) if isinstance(each, FoldRun) and each.fitting.plan.in_task
    }
    if small:
        from recloom_jobs.tuning.in_task import run_in_tasks

        indexes = list(small)
        yield from ((indexes[position], outcome) for position, outcome in run_in_tasks(run, list(small.values())))
    yield from ((index, _on_spark(run, trial)) for index, trial in enumerate(trials) if index not in small)


def _on_spark(run: Run, trial: BaseFoldRun) -> Outcome:
    try:
        scored = with_retry(run, lambda: trial.run_on_spark(run))
        run.runtime.confirm_results()
    except Exception as error:
        traceback.print_exc()
        return explain(error)
    return scored
