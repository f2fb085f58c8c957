"""The search and the evaluation of regressors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from recloom_jobs.models.forest.model import RandomForest
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.stages.caveats import on_choice, with_model_caveats
from recloom_jobs.stages.examples import Examples
from recloom_jobs.stages.leaks.check import rows_in_regression_search
from recloom_jobs.stages.model_spec import Best, candidate_for
from recloom_jobs.stages.search import BaseSearch
from recloom_jobs.stages.step import Run, Stage, step
from recloom_jobs.stages.trials import scheduler_of
from recloom_jobs.store.store import Note, Output
from recloom_jobs.tuning.advice import describe_gap
from recloom_jobs.tuning.data import StoredData
from recloom_jobs.tuning.fit_plan import Candidate
from recloom_jobs.tuning.fold_run import BOOTSTRAP_SEED, BaseFoldRun
from recloom_jobs.tuning.regression import RegressionFoldRun

if TYPE_CHECKING:
    from recloom_jobs.tuning.trial import Trial


@step
class RegressionSearch(BaseSearch):
    kind = "RegressionSearch"

    examples: Examples

    def fold_runs_of(self, run: Run, candidate: Candidate) -> list[BaseFoldRun]:
        return [RegressionFoldRun(_forest_of(candidate), StoredData(*self.examples.key_and_output(run)), self.metrics)]

    def test_rows_seen(self, run: Run, tested_on: Stage) -> int:
        assert isinstance(tested_on, Examples)
        return rows_in_regression_search(run, tested_on, self.examples)

    def conclude(self, run: Run, trials: Sequence[Trial], winner: Trial) -> tuple[dict[str, Any], list[Note]]:
        setting = _describe_setting(run, self.examples, self.metrics)
        described = [trial.describe(setting["rows"]) for trial in trials]
        return {"kind": "regressionSearch", **setting, "trials": described}, []


@dataclass(frozen=True)
class Regressor:
    kind = "Regressor"

    model: RandomForest | Best
    examples: Examples


@step
class RegressionEvaluate(Stage):
    """All the models have one target and the same held-out rows."""

    kind = "RegressionEvaluate"

    models: Mapping[str, Regressor]
    metrics: Sequence[str]

    def execute(self, run: Run) -> Output:
        from recloom_jobs.tuning.comparison import compare

        trials = {
            name: RegressionFoldRun(
                _forest_of(candidate_for(run, each.model)),
                StoredData(*each.examples.key_and_output(run)),
                self.metrics,
                True,
            )
            for name, each in self.models.items()
        }
        scored = scheduler_of(run, self).evaluate_models(trials)
        models = {
            name: {
                "params": trial.forest.params,
                **trial.describe(scored[name]),
                "droppedPairs": 0,
                "metrics": _estimates(scored[name].tally, self.metrics),
                **scored[name].details,
            }
            for name, trial in trials.items()
        }
        examples = next(iter(self.models.values())).examples
        result = {
            "kind": "regressionEvaluation",
            **_describe_setting(run, examples, self.metrics),
            "models": models,
            "comparisons": compare({name: scored[name].tally for name in trials}, self.metrics),
        }
        notes = []
        for name in self.models:
            notes += _on_mean(name, scored[name].tally, examples.tally_of_mean(run), self.metrics[0])
        reused = all(each.reused for each in scored.values())
        caveats = {name: on_choice(run, f"'{name}'", each.model, each.examples) for name, each in self.models.items()}
        return with_model_caveats(Output(rows=len(models), facts=result, notes=notes, reused=reused), caveats)


def _forest_of(candidate: Candidate) -> RandomForest:
    assert isinstance(candidate.model, RandomForest)
    return candidate.model


def _estimates(tally: MetricAccumulator, metrics: Sequence[str]) -> dict[str, Any]:
    from recloom_jobs.scoring.statistics import summarise

    found = summarise(tally, BOOTSTRAP_SEED)
    return {metric: found[metric] for metric in metrics}


def _describe_setting(run: Run, examples: Examples, metrics: Sequence[str]) -> dict[str, Any]:
    facts = run.output(examples).facts
    mean = {"prediction": facts["mean"], "metrics": _estimates(examples.tally_of_mean(run), metrics)}
    return {"target": examples.target, "rows": facts["heldOut"], "mean": mean}


def _on_mean(name: str, tally: MetricAccumulator, of_mean: MetricAccumulator, metric: str) -> list[Note]:
    from recloom_jobs.scoring.statistics import difference

    gap = difference(tally, of_mean, metric, BOOTSTRAP_SEED)
    if gap is None or gap["interval"]["high"] < 0:
        return []
    return [Note("no-better-than-mean", f"'{name}' does not beat predicting the mean: {describe_gap(metric, gap)}.")]
