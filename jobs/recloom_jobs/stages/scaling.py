from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, replace
from typing import Any

from recloom_jobs.stages.caveats import marked, on_test, warned
from recloom_jobs.stages.holdout import Holdout, describe_protocol
from recloom_jobs.stages.model_spec import ModelSpec
from recloom_jobs.stages.own_holdouts import OwnHoldouts, in_use, on_own_holdouts
from recloom_jobs.stages.search import on_search_protocols
from recloom_jobs.stages.step import Run, Stage, Step, step
from recloom_jobs.stages.trials import scheduler_of, summarised
from recloom_jobs.store.store import Output
from recloom_jobs.tuning.fold_run import FoldRun
from recloom_jobs.tuning.scaling import describe_point, measure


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

    def fold_runs(self, run: Run, metrics: Sequence[str]) -> dict[str, FoldRun]:
        holdouts = {name: self.own(run).get(name, self.holdout).data(run) for name in self.models}
        return {name: FoldRun(spec.plan(run), holdouts[name], metrics) for name, spec in self.models.items()}

    def describe(self, run: Run) -> dict[str, Any]:
        """Where the models prepare their rows differently, the pairs are the first model's."""
        size = next(iter(self.models.values())).plan(run).matrix.size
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
            for spec in size.models.values():
                yield from spec.needs(run)
            yield size.holdout
            yield from size.own(run).values()

    def execute(self, run: Run) -> Output:
        candidates = [spec.candidate(run) for spec in self.sizes[0].models.values()]
        output = summarised(run, self, candidates, lambda: self._measure(run), lambda facts: facts["trials"])
        # The users of every other size are among those of the largest.
        models, holdout, own = self.sizes[-1].models, self.sizes[-1].holdout, self.sizes[-1].own(run)
        caveats = {name: on_test(run, f"'{name}'", spec, holdout) for name, spec in models.items()}
        notes = [
            *on_search_protocols(run, models, holdout, own),
            *on_own_holdouts(run, holdout, own, compared=False),
            *output.notes,
        ]
        output = replace(output, facts={**output.facts, "caveats": caveats}, notes=notes)
        return warned(output, [caveat for each in caveats.values() for caveat in each])

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        models = {
            name: {
                "params": spec.candidate(run).params,
                "points": [describe_point(output.facts["trials"], name, size.fraction) for size in self.sizes],
                **marked({}, output.facts["caveats"][name]),
            }
            for name, spec in self.sizes[0].models.items()
        }
        return {"kind": "scaling", "repeats": self.repeats, "sizes": output.facts["sizes"], "models": models}

    def _measure(self, run: Run) -> Output:
        by_fraction = {size.fraction: size.fold_runs(run, self.metrics) for size in self.sizes}
        output = measure(scheduler_of(run, self), by_fraction, self.repeats)
        return replace(output, facts={"sizes": [size.describe(run) for size in self.sizes], **output.facts})
