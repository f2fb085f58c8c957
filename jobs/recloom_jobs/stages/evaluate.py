from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from recloom_jobs.models.popularity import POPULARITY_BASELINE
from recloom_jobs.stages.caveats import on_test, with_model_caveats
from recloom_jobs.stages.holdout import Holdout, describe_protocol
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.model_spec import ModelSpec
from recloom_jobs.stages.own_holdouts import OwnHoldouts, in_use, on_own_holdouts
from recloom_jobs.stages.search import on_search_protocols
from recloom_jobs.stages.step import Run, Stage, Step, step
from recloom_jobs.stages.trials import scheduler_of, summarised
from recloom_jobs.store.store import Output
from recloom_jobs.tuning.advice import accuracy_metric
from recloom_jobs.tuning.fit_plan import FitPlan
from recloom_jobs.tuning.fold_run import VERSION


@step
class Evaluate(Stage):
    """Each model is a trial of its own, so adding one fits only that one."""

    kind = "Evaluate"
    version = VERSION
    models: Mapping[str, ModelSpec]
    holdout: Holdout
    metrics: Sequence[str]
    baseline: Matrix | None = None
    """Unprepared rows for popularity, if it is not among the models: the report must say if one is no better."""
    own_holdouts: OwnHoldouts | None = None

    def needs(self, run: Run) -> Iterator[Step]:
        for spec in self.models.values():
            yield from spec.needs(run)
        yield self.holdout
        yield from in_use(run, self.holdout, self.own_holdouts).values()
        if self.baseline and accuracy_metric(self.metrics):
            yield self.baseline

    def execute(self, run: Run) -> Output:
        candidates = [spec.candidate(run) for spec in self.models.values()]
        output = summarised(run, self, candidates, lambda: self._evaluate(run), lambda facts: facts["models"].values())
        caveats = {name: on_test(run, f"'{name}'", spec, self.holdout) for name, spec in self.models.items()}
        return with_model_caveats(output, caveats)

    def _evaluate(self, run: Run) -> Output:
        from recloom_jobs.tuning.evaluation import evaluate

        plans = {name: spec.plan(run) for name, spec in self.models.items()}
        own = in_use(run, self.holdout, self.own_holdouts)
        unprepared = self.baseline if accuracy_metric(self.metrics) else None
        output = evaluate(
            scheduler_of(run, self),
            plans,
            self.holdout.data(run),
            self.metrics,
            popularity=FitPlan.of(run, POPULARITY_BASELINE, unprepared.data(run)) if unprepared else None,
            own_holdouts={name: holdout.data(run) for name, holdout in own.items()},
            baselines=[name for name, plan in plans.items() if plan.model.is_popularity_baseline],
        )
        protocol = describe_protocol(run, [self.holdout])
        params = {name: {"params": spec.candidate(run).params} for name, spec in self.models.items()}
        models = {name: params[name] | figures for name, figures in output.facts["models"].items()}
        facts = {
            "kind": "evaluation",
            "users": protocol["users"],
            "protocol": protocol,
            **output.facts,
            "models": models,
        }
        notes = [
            *on_search_protocols(run, self.models, self.holdout, own),
            *on_own_holdouts(run, self.holdout, own, compared=True),
            *output.notes,
        ]
        return replace(output, facts=facts, notes=notes)
