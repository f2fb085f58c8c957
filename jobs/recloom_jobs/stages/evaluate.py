from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from recloom_jobs.models.popularity import Popularity
from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.stages.caveats import on_test, with_model_caveats
from recloom_jobs.stages.holdout import Holdout, describe_protocol
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.model_spec import Candidate, FitPlan, ModelSpec
from recloom_jobs.stages.own_holdouts import OwnHoldouts, in_use, on_own_holdouts
from recloom_jobs.stages.search import on_search_protocols
from recloom_jobs.stages.step import Run, Stage, Step, step
from recloom_jobs.stages.summary import summarised
from recloom_jobs.store.store import Output
from recloom_jobs.tuning.advice import on_error_metrics, on_pairs
from recloom_jobs.tuning.evaluation import evaluate_models
from recloom_jobs.tuning.fold_run import VERSION, FoldRun, describe_seconds

# These say what is recommended, not how well.
_NOT_ACCURACY = {"coverage", "gini", "novelty", "hitPosition"}
_MOST_USERS = Popularity(by="users")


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
        for entrant in self.models.values():
            yield from entrant.needs(run)
        yield self.holdout
        yield from in_use(run, self.holdout, self.own_holdouts).values()
        if self.baseline and self._accuracy_metric():
            yield self.baseline

    def execute(self, run: Run) -> Output:
        candidates = [entrant.candidate(run) for entrant in self.models.values()]
        output = summarised(run, self, candidates, lambda: self._evaluate(run), lambda facts: facts["models"].values())
        caveats = {name: on_test(run, f"'{name}'", entrant, self.holdout) for name, entrant in self.models.items()}
        return with_model_caveats(output, caveats)

    def _evaluate(self, run: Run) -> Output:
        from recloom_jobs.tuning.comparison import compare, describe_tally, on_popularity

        fittings = {name: entrant.fitting(run) for name, entrant in self.models.items()}
        rivals = [name for name, fitting in fittings.items() if fitting.model != _MOST_USERS]
        accuracy = self._accuracy_metric()
        wanted: dict[str | None, FitPlan] = dict(fittings.items())
        baseline = next((name for name in fittings if name not in rivals), None)
        if accuracy and self.baseline:
            wanted[None], baseline = FitPlan.of(run, Candidate(_MOST_USERS), self.baseline), None
        trials = {name: FoldRun(each, self.holdout, self.metrics, breakdown=True) for name, each in wanted.items()}
        own = in_use(run, self.holdout, self.own_holdouts)
        # These are scored on both holdouts, so that every difference is paired. Popularity is among them.
        own_titles = {
            name: f"{name or 'popularity'}, as if alone" for name in wanted if name in own or (own and not name)
        }
        for label, title in own_titles.items():
            trials[title] = replace(trials[label], holdout=own[label or next(iter(own))])
        scored = evaluate_models(run, self, trials)
        alone = {name: scored[own_titles.get(name, name)] for name in wanted}

        protocol = describe_protocol(run, [self.holdout])
        models = {
            name: {
                "params": self.models[name].candidate(run).params,
                "status": "reused" if alone[name].reused else "ran",
                **fitting.describe_engine(),
                "seconds": describe_seconds([alone[name]]),
                "droppedPairs": protocol["pairs"] - alone[name].tally.pairs,
                **describe_tally(alone[name].tally, self.metrics),
                **alone[name].details,
            }
            for name, fitting in fittings.items()
        }
        own_tallies = {name: alone[name].tally for name in own}
        comparisons = compare({name: scored[name].tally for name in fittings}, self.metrics, own_tallies)
        result = {
            "kind": "evaluation",
            "users": protocol["users"],
            "protocol": protocol,
            "models": models,
            "comparisons": comparisons,
        }
        notes = [
            *on_search_protocols(run, self.models, self.holdout, own),
            *on_own_holdouts(run, self.holdout, own, compared=True),
            *on_error_metrics({f"'{name}'": fitting for name, fitting in fittings.items()}, self.metrics),
            *on_pairs("models", [scored[name].tally.pairs for name in fittings], self.metrics),
        ]
        if accuracy and baseline in scored:
            for name in rivals:
                popular = (alone if name in own else scored)[baseline]
                notes += on_popularity(name, alone[name].tally, popular.tally, accuracy)
        return Output(rows=len(models), facts=result, notes=notes, reused=all(each.reused for each in scored.values()))

    def _accuracy_metric(self) -> str | None:
        parsed = map(Metric.parse, self.metrics)
        return next(
            (str(metric) for metric in parsed if not metric.is_error and metric.name not in _NOT_ACCURACY), None
        )
