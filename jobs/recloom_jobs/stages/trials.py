"""What the stages that run trials share."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.step import Run, Stage
from recloom_jobs.store.keys import Key
from recloom_jobs.store.store import Output
from recloom_jobs.tuning import fold_run as trial
from recloom_jobs.tuning.fit_plan import Candidate
from recloom_jobs.tuning.outdated import summary_may_be_wrong
from recloom_jobs.tuning.schedule import Scheduler

VERSION = 1
"""Part of every summary's key. Raise it when the same trials come to give other intervals, fields or advice."""


def scheduler_of(run: Run, stage: Stage) -> Scheduler:
    return Scheduler(run, stage.name, run.is_forced(stage), partial(run.announce_trials, stage))


def summarised(
    run: Run,
    stage: Stage,
    candidates: list[Candidate],
    execute: Callable[[], Output],
    trials_in: Callable[[dict[str, Any]], Iterable[dict[str, Any]]],
) -> Output:
    """The stored summary, or else what `execute` gives, which is stored unless a trial failed.

    Working it out again from the trials would be most of the time of a run with nothing to do.
    """
    # A model's own key leaves out the engine that was asked for. That and the memory decide which one is used.
    asked = [candidate.params for candidate in candidates]
    key = run.key_for(["Summary", VERSION, trial.VERSION, stage, asked, run.executor.memory])
    key = Key(key, [lambda: run.attempts_behind(stage.needs(run))], key.libraries)
    if not run.is_forced(stage) and (stored := run.store.find(key)):
        facts, matrices = stored.facts, [need.data(run) for need in run.needed(stage) if isinstance(need, Matrix)]
        if not (
            run.store.has_format_1(key) and summary_may_be_wrong(run, matrices, candidates, facts, trials_in(facts))
        ):
            return replace(stored, folder="")

    uses = run.store.ledger.uses
    earlier = len(uses)
    output = execute()
    facts = deepcopy(output.facts)
    if all(each["status"] != "failed" for each in trials_in(facts)):
        for each in trials_in(facts):
            each["status"] = "reused"
        run.store.remember(key, "Summary", replace(output, facts=facts), uses[earlier:])
    return output
