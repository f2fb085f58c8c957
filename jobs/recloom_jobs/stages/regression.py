"""The search and the evaluation of regressors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from recloom_jobs.models.forest.model import RandomForest
from recloom_jobs.stages.caveats import on_choice, with_model_caveats
from recloom_jobs.stages.examples import Examples
from recloom_jobs.stages.leaks.check import rows_in_regression_search
from recloom_jobs.stages.model_spec import Best, candidate_for
from recloom_jobs.stages.search import BaseSearch
from recloom_jobs.stages.step import Run, Stage, step
from recloom_jobs.stages.trials import scheduler_of
from recloom_jobs.store.store import Note, Output
from recloom_jobs.tuning.data import StoredData
from recloom_jobs.tuning.fit_plan import Candidate
from recloom_jobs.tuning.fold_run import BaseFoldRun

if TYPE_CHECKING:
    from recloom_jobs.tuning.regression import RegressionFoldRun
    from recloom_jobs.tuning.trial import Trial


@step
class RegressionSearch(BaseSearch):
    kind = "RegressionSearch"

    examples: Examples

    def fold_runs_of(self, run: Run, candidate: Candidate) -> list[BaseFoldRun]:
        return [_fold_run(run, candidate, self.examples, self.metrics, with_importance=False)]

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
        from recloom_jobs.tuning.regression import evaluate

        runs = {
            name: _fold_run(run, candidate_for(run, each.model), each.examples, self.metrics, with_importance=True)
            for name, each in self.models.items()
        }
        examples = next(iter(self.models.values())).examples
        output = evaluate(scheduler_of(run, self), runs, examples.errors_of_mean(run), self.metrics)
        facts = {"kind": "regressionEvaluation", **_describe_setting(run, examples, self.metrics), **output.facts}
        caveats = {name: on_choice(run, f"'{name}'", each.model, each.examples) for name, each in self.models.items()}
        return with_model_caveats(replace(output, facts=facts), caveats)


def _fold_run(
    run: Run, candidate: Candidate, examples: Examples, metrics: Sequence[str], *, with_importance: bool
) -> RegressionFoldRun:
    from recloom_jobs.tuning.regression import RegressionFoldRun

    assert isinstance(candidate.model, RandomForest)
    return RegressionFoldRun(candidate.model, StoredData(*examples.key_and_output(run)), metrics, with_importance)


def _describe_setting(run: Run, examples: Examples, metrics: Sequence[str]) -> dict[str, Any]:
    from recloom_jobs.tuning.comparison import estimates

    facts = run.output(examples).facts
    mean = {"prediction": facts["mean"], "metrics": estimates(examples.errors_of_mean(run), metrics)}
    return {"target": examples.target, "rows": facts["heldOut"], "mean": mean}
