"""The trials of an evaluation, all of which must succeed."""

from collections.abc import Mapping
from typing import TypeVar

from recloom_jobs.core.errors import JobError
from recloom_jobs.stages.step import Run, Stage
from recloom_jobs.tuning.fold_run import BaseFoldRun, Scored
from recloom_jobs.tuning.progress import Progress
from recloom_jobs.tuning.schedule import run_trials

Name = TypeVar("Name", str, str | None)


def evaluate_models(run: Run, stage: Stage, by_name: Mapping[Name, BaseFoldRun]) -> dict[Name, Scored]:
    """The name None stands for the popularity baseline that nobody asked for."""
    names, trials = list(by_name), list(by_name.values())
    run.announce_trials(stage, [[trial.key(run)] for trial in trials], len(trials))
    progress = Progress(run, stage.name, len(trials))
    progress.expect([trial.estimator.cost for trial in trials])
    scored, failures = {}, []
    # All are tried even if one fails, so that the next run has only that one left to do.
    for index, outcome in run_trials(run, trials, forced=run.is_forced(stage)):
        if isinstance(outcome, Scored):
            scored[names[index]], status = outcome, "reused" if outcome.reused else "ran"
        else:
            failures.append(JobError(outcome.code, f"'{names[index] or 'popularity'}' failed: {outcome}", outcome.fix))
            status = "failed"
        progress.finished(trials[index].estimator.cost, status)
    if failures:
        raise failures[0]
    return scored
