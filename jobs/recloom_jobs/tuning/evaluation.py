"""Recommenders scored on the same test users, compared with each other and with popularity."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from recloom_jobs.store.store import Output
from recloom_jobs.tuning.advice import accuracy_metric, on_error_metrics, on_pairs
from recloom_jobs.tuning.comparison import compare, describe_metrics, on_popularity
from recloom_jobs.tuning.data import HeldOutLists
from recloom_jobs.tuning.fit_plan import FitPlan
from recloom_jobs.tuning.fold_run import FoldRun
from recloom_jobs.tuning.schedule import Scheduler


def evaluate(
    scheduler: Scheduler,
    plans: Mapping[str, FitPlan],
    holdout: HeldOutLists,
    metrics: Sequence[str],
    *,
    popularity: FitPlan | None,
    own_holdouts: Mapping[str, HeldOutLists],
    baselines: Sequence[str],
) -> Output:
    """Its facts are `models` and `comparisons`.

    `baselines` name the models that are popularity themselves. The first is the baseline, unless `popularity` is given.
    """
    wanted: dict[str | None, FitPlan] = dict(plans.items())
    if popularity:
        wanted[None] = popularity
    baseline = None if popularity else next(iter(baselines), None)
    runs = {name: FoldRun(plan, holdout, metrics, breakdown=True) for name, plan in wanted.items()}
    # These are scored on both holdouts, so that every difference is paired. Popularity is among them.
    own_titles = {
        name: f"{name or 'popularity'}, as if alone"
        for name in wanted
        if name in own_holdouts or (own_holdouts and not name)
    }
    for label, title in own_titles.items():
        runs[title] = replace(runs[label], holdout=own_holdouts[label or next(iter(own_holdouts))])
    scored = scheduler.evaluate_models(runs)
    alone = {name: scored[own_titles.get(name, name)] for name in wanted}

    def describe(name: str) -> dict[str, Any]:
        own = alone[name]
        dropped = holdout.output().rows - own.accumulator.pairs
        return {
            **runs[name].describe(own),
            "droppedPairs": dropped,
            **describe_metrics(own.accumulator, metrics),
            **own.details,
        }

    on_own = {name: alone[name].accumulator for name in own_holdouts}
    facts = {
        "models": {name: describe(name) for name in plans},
        "comparisons": compare({name: scored[name].accumulator for name in plans}, metrics, on_own),
    }
    notes = [
        *on_error_metrics({f"'{name}'": plan for name, plan in plans.items()}, metrics),
        *on_pairs("models", [scored[name].accumulator.pairs for name in plans], metrics),
    ]
    if (accuracy := accuracy_metric(metrics)) and baseline in scored:
        for name in (name for name in plans if name not in baselines):
            popular = (alone if name in own_holdouts else scored)[baseline]
            notes += on_popularity(name, alone[name].accumulator, popular.accumulator, accuracy)
    return Output(rows=len(plans), facts=facts, notes=notes, reused=all(each.reused for each in scored.values()))
