"""The trials of an evaluation, all of which must succeed."""

from collections.abc import Mapping
from typing import TypeVar

from recloom_jobs.errors import JobError
from recloom_jobs.runtime.run import Run
from recloom_jobs.runtime.step import Stage
from recloom_jobs.trials.progress import Progress
from recloom_jobs.trials.schedule import run_trials
from recloom_jobs.trials.trial import BaseTrial, Scored

Name = TypeVar("Name", str, str | None)


def run_contest(run: Run, stage: Stage, by_name: Mapping[Name, BaseTrial]) -> dict[Name, Scored]:
    """The name None stands for the popularity baseline that nobody asked for."""
    names, trials = list(by_name), list(by_name.values())
    run.foresee(stage, [[trial.key(run)] for trial in trials], len(trials))
    progress = Progress(run, stage.name, len(trials))
    progress.expect([trial.learner.cost for trial in trials])
    scored, failures = {}, []
    # All are tried even if one fails, so that the next run has only that one left to do.
    for index, outcome in run_trials(run, trials, forced=run.is_forced(stage)):
        if isinstance(outcome, Scored):
            scored[names[index]], status = outcome, "reused" if outcome.reused else "ran"
        else:
            failures.append(JobError(outcome.code, f"'{names[index] or 'popularity'}' failed: {outcome}", outcome.fix))
            status = "failed"
        progress.finished(trials[index].learner.cost, status)
    if failures:
        raise failures[0]
    return scored
