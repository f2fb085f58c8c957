"""Times and figures of models at several sizes of the data."""

import statistics
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.store.store import Note, Output
from recloom_jobs.tuning.advice import on_error_metrics
from recloom_jobs.tuning.fold_run import FoldRun, Scored
from recloom_jobs.tuning.repeat import Repeat
from recloom_jobs.tuning.schedule import Scheduler


def measure(scheduler: Scheduler, by_fraction: Mapping[float, Mapping[str, FoldRun]], repeats: int) -> Output:
    """Its facts are the `trials`. The fractions rise."""
    # The models take turns, so that a slow spell of the machine does not fall on one of them.
    runs = {
        f"{name} at {fraction}, repeat {number + 1}": (fraction, Repeat.of(run, name, number))
        for fraction, by_name in by_fraction.items()
        for number in range(repeats)
        for name, run in by_name.items()
    }
    scored = scheduler.evaluate_models({title: repeat for title, (_, repeat) in runs.items()})
    trials = [_describe(fraction, repeat, scored[title]) for title, (fraction, repeat) in runs.items()]
    largest = by_fraction[max(by_fraction)]
    plans, metrics = {f"'{name}'": run.plan for name, run in largest.items()}, next(iter(largest.values())).metrics
    notes = [*on_error_metrics(plans, metrics), *_on_engines(trials)]
    return Output("", len(trials), {"trials": trials}, notes, reused=all(each.reused for each in scored.values()))


def describe_point(trials: Sequence[dict[str, Any]], name: str, fraction: float) -> dict[str, Any]:
    """The repeats of one model at one fraction, taken together."""
    own = [each for each in trials if (each["model"], each["fraction"]) == (name, fraction)]
    return {
        "fraction": fraction,
        "engine": own[0]["engine"],
        **own[0]["details"],
        "reused": sum(each["status"] == "reused" for each in own),
        **{
            part: {figure: _spread([each[part][figure] for each in own]) for figure in own[0][part]}
            for part in ("seconds", "metrics")
        },
    }


def _describe(fraction: float, repeat: Repeat, scored: Scored) -> dict[str, Any]:
    from recloom_jobs.scoring.estimates import value_of

    return {
        "model": repeat.name,
        "fraction": fraction,
        "status": "reused" if scored.reused else "ran",
        "engine": repeat.run.plan.choice.engine,
        "seconds": {"fit": round(scored.fit_seconds, 6), "score": round(scored.score_seconds, 6)},
        "metrics": {metric: value_of(scored.accumulator, Metric.parse(metric)) for metric in repeat.metrics},
        "details": scored.details,
    }


def _spread(values: list[float]) -> dict[str, Any]:
    return {"mean": statistics.mean(values), "sd": statistics.stdev(values) if values[1:] else None, "values": values}


def _on_engines(trials: list[dict[str, Any]]) -> Iterator[Note]:
    for name in dict.fromkeys(each["model"] for each in trials):
        first, *others = dict.fromkeys(each["engine"] for each in trials if each["model"] == name)
        if others:
            message = (
                f"'{name}' outgrew the {first} engine and went on with {others[0]}, so its times lie on two curves."
            )
            yield Note("engine-changed", f"{message} Give the executors more memory, or name the model's engine.")
