import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, replace
from typing import Any

from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.stages.caveats import marked, on_test, warned
from recloom_jobs.stages.holdout import Holdout, describe_protocol
from recloom_jobs.stages.model_spec import ModelSpec
from recloom_jobs.stages.own_holdouts import OwnHoldouts, in_use, on_own_holdouts
from recloom_jobs.stages.search import on_search_protocols
from recloom_jobs.stages.step import Run, Stage, Step, step
from recloom_jobs.stages.summary import summarised
from recloom_jobs.store.store import Note, Output
from recloom_jobs.tuning.advice import on_error_metrics
from recloom_jobs.tuning.evaluation import evaluate_models
from recloom_jobs.tuning.fold_run import FoldRun, Scored
from recloom_jobs.tuning.repeat import Repeat


@dataclass(frozen=True)
class ScalingSize:
    """The models, each with its rows, at one fraction of the users."""

    kind = "ScalingSize"

    fraction: float
    _: KW_ONLY
    holdout: Holdout
    models: Mapping[str, ModelSpec]
    own_holdouts: OwnHoldouts | None = None

    def own(self, run: Run) -> OwnHoldouts:
        return in_use(run, self.holdout, self.own_holdouts)

    def describe(self, run: Run) -> dict[str, Any]:
        """Where the models prepare their rows differently, the pairs are the first model's."""
        size = next(iter(self.models.values())).fitting(run).matrix.size(run)
        return {"fraction": self.fraction, **asdict(size), "protocol": describe_protocol(run, [self.holdout])}


@step
class Scaling(Stage):
    """Each repeat is stored by itself, so one more model, fraction or repeat runs only what is new."""

    kind = "Scaling"

    sizes: Sequence[ScalingSize]
    repeats: int
    metrics: Sequence[str]

    def needs(self, run: Run) -> Iterator[Step]:
        for size in self.sizes:
            for entrant in size.models.values():
                yield from entrant.needs(run)
            yield size.holdout
            yield from size.own(run).values()

    def execute(self, run: Run) -> Output:
        candidates = [entrant.candidate(run) for entrant in self.sizes[0].models.values()]
        output = summarised(run, self, candidates, lambda: self._measure(run), lambda facts: facts["trials"])
        # The users of every other size are among those of the largest.
        models, holdout, own = self.sizes[-1].models, self.sizes[-1].holdout, self.sizes[-1].own(run)
        caveats = {name: on_test(run, f"'{name}'", entrant, holdout) for name, entrant in models.items()}
        notes = [
            *on_search_protocols(run, models, holdout, own),
            *on_own_holdouts(run, holdout, own, compared=False),
            *output.notes,
        ]
        output = replace(output, facts={**output.facts, "caveats": caveats}, notes=notes)
        return warned(output, [caveat for each in caveats.values() for caveat in each])

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        def point(name: str, fraction: float) -> dict[str, Any]:
            own = [each for each in output.facts["trials"] if (each["model"], each["fraction"]) == (name, fraction)]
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

        models = {
            name: {
                "params": entrant.candidate(run).params,
                "points": [point(name, size.fraction) for size in self.sizes],
                **marked({}, output.facts["caveats"][name]),
            }
            for name, entrant in self.sizes[0].models.items()
        }
        return {"kind": "scaling", "repeats": self.repeats, "sizes": output.facts["sizes"], "models": models}

    def _measure(self, run: Run) -> Output:
        # The models take turns, so that a slow spell of the machine does not fall on one of them.
        repeats = {
            (name, size.fraction, number): Repeat.of(
                FoldRun(entrant.fitting(run), size.own(run).get(name, size.holdout), self.metrics), name, number
            )
            for size in self.sizes
            for number in range(self.repeats)
            for name, entrant in size.models.items()
        }
        scored = evaluate_models(run, self, {_title(*place): repeat for place, repeat in repeats.items()})
        trials = [
            {"model": name, "fraction": fraction, **self._figures(repeat, scored[_title(name, fraction, number)])}
            for (name, fraction, number), repeat in repeats.items()
        ]
        fittings = {f"'{name}'": entrant.fitting(run) for name, entrant in self.sizes[-1].models.items()}
        return Output(
            rows=len(trials),
            facts={"sizes": [size.describe(run) for size in self.sizes], "trials": trials},
            notes=[*on_error_metrics(fittings, self.metrics), *_on_engines(trials)],
            reused=all(each.reused for each in scored.values()),
        )

    def _figures(self, repeat: Repeat, scored: Scored) -> dict[str, Any]:
        from recloom_jobs.scoring.estimates import value_of

        return {
            "status": "reused" if scored.reused else "ran",
            "engine": repeat.trial.fitting.plan.engine,
            "seconds": {"fit": round(scored.fit_seconds, 6), "score": round(scored.score_seconds, 6)},
            "metrics": {metric: value_of(scored.tally, Metric.parse(metric)) for metric in self.metrics},
            "details": scored.details,
        }


def _title(name: str, fraction: float, number: int) -> str:
    return f"{name} at {fraction}, repeat {number + 1}"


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
