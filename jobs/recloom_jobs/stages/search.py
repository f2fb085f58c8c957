from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from recloom_jobs.models.model import Model
from recloom_jobs.stages.caveats import (
    Caveat,
    marked,
    on_failed_trials,
    on_fit,
    on_partial_searches,
    searches_behind,
    warned,
)
from recloom_jobs.stages.holdout import Holdout, describe_protocol
from recloom_jobs.stages.leaks.check import rows_in_search
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.model_spec import Best, Matrices, ModelSelection, ModelSpec, candidate_for, matrix_for
from recloom_jobs.stages.own_holdouts import OwnHoldouts
from recloom_jobs.stages.step import Run, Stage, Step, step
from recloom_jobs.stages.trials import scheduler_of, summarised
from recloom_jobs.store.store import Note, Output
from recloom_jobs.tuning.advice import on_error_metrics, on_pairs, on_protocols
from recloom_jobs.tuning.fit_plan import Candidate, FitPlan
from recloom_jobs.tuning.fold_run import VERSION, BaseFoldRun, FoldRun
from recloom_jobs.tuning.strategies import Strategy

if TYPE_CHECKING:
    from recloom_jobs.tuning.trial import Trial


@step
class BaseSearch(ModelSelection):
    """Each trial is stored under a key of its own, so a wider search runs only the new ones."""

    strategy: Strategy
    select: str
    metrics: Sequence[str]

    @abstractmethod
    def fold_runs_of(self, run: Run, candidate: Candidate) -> list[BaseFoldRun]:
        """One for a validation part, or one for each fold."""

    @abstractmethod
    def conclude(self, run: Run, trials: Sequence[Trial], winner: Trial) -> tuple[dict[str, Any], list[Note]]:
        """The fields of the result, and the notes, that depend on the kind of model."""

    def execute(self, run: Run) -> Output:
        output = self._searched(run)
        trials, inherited = output.facts["trials"], on_partial_searches(run, self.model)
        scored = [trial for trial in trials if trial["status"] != "failed"]
        leaks = {name: self._on_fits(run, name) for name in dict.fromkeys(map(_preparation_of, scored))}
        # A leak in any trial bears on the choice, also if another trial won.
        of_best = [*(each for own in leaks.values() for each in own), *on_failed_trials(self.name, trials), *inherited]
        facts = {
            **output.facts,
            "trials": [
                trial if trial["status"] == "failed" else marked(trial, [*leaks[_preparation_of(trial)], *inherited])
                for trial in trials
            ],
            "best": marked(output.facts["best"], of_best),
        }
        return warned(replace(output, facts=facts), of_best)

    def _on_fits(self, run: Run, prepare: str | None) -> list[Caveat]:
        """The caveats of the trials that have this preparation."""
        return []

    def _searched(self, run: Run) -> Output:
        from recloom_jobs.tuning.search import Study
        from recloom_jobs.tuning.search_advice import on_edges, on_failures, on_runner_up

        base, fold_runs_of = candidate_for(run, self.model), partial(self.fold_runs_of, run)
        total = self.strategy.count(base.params)
        study = Study(scheduler_of(run, self), base, fold_runs_of, select=self.select, total=total)
        self.strategy.explore(base.params, study.try_points)
        trials, ranked = study.trials, study.ranked()
        if not ranked and (error := trials[0].error):
            raise type(error)(error.code, f"Every trial failed. The first: {error.message}", error.fix)

        winner = ranked[0]
        own, own_notes = self.conclude(run, trials, winner)
        result = {
            **own,
            "select": self.select,
            "varied": list(self.strategy.space),
            "best": {"trial": trials.index(winner), "params": winner.candidate.params, "metrics": winner.metrics},
        }
        notes = [
            *on_failures(trials),
            *own_notes,
            *on_edges(winner, self.strategy.space),
            *on_runner_up(ranked, self.select),
        ]
        reused = all(trial.status == "reused" for trial in trials)
        return Output(rows=len(trials), facts=result, notes=notes, reused=reused)


def _preparation_of(trial: dict[str, Any]) -> str | None:
    return cast("str | None", trial["params"].get("prepare"))


@dataclass(frozen=True)
class Round:
    """A validation part, or one fold, with the rows to fit for it."""

    kind = "Round"

    holdout: Holdout
    matrices: Matrices

    def matrix(self, prepare: str | None) -> Matrix:
        return matrix_for(self.matrices, prepare)

    def fold_run(self, run: Run, candidate: Candidate, metrics: Sequence[str]) -> FoldRun:
        plan = FitPlan.of(run, candidate.model, self.matrix(candidate.prepare).data(run))
        return FoldRun(plan, self.holdout.data(run), metrics)


@step
class Search(BaseSearch):
    """A search over a recommender's parameters."""

    kind = "Search"
    version = VERSION
    model: Model | Best
    rounds: Sequence[Round]

    def needs(self, run: Run) -> Iterator[Step]:
        if "prepare" in self.strategy.space:
            yield from self.parents()
            return
        for each in self.rounds:
            yield each.holdout
            yield from ModelSpec(self.model, each.matrices).needs(run)

    def test_rows_seen(self, run: Run, tested_on: Stage) -> int:
        assert isinstance(tested_on, Holdout)
        tried = dict.fromkeys(map(_preparation_of, run.output(self).facts["trials"]))
        counts = (rows_in_search(run, tested_on, each.holdout, map(each.matrix, tried)) for each in self.rounds)
        # Every fold holds all the rows, so the first that has any tells the number.
        return next(filter(None, counts), 0)

    def _on_fits(self, run: Run, prepare: str | None) -> list[Caveat]:
        subject = f"the trials of '{self.name}'" + ("" if prepare is None else f" with the preparation '{prepare}'")
        return on_fit(run, subject, [(each.holdout, each.matrix(prepare)) for each in self.rounds])

    def _searched(self, run: Run) -> Output:
        base = candidate_for(run, self.model)
        return summarised(run, self, [base], partial(super()._searched, run), lambda facts: facts["trials"])

    def fold_runs_of(self, run: Run, candidate: Candidate) -> list[BaseFoldRun]:
        return [each.fold_run(run, candidate, self.metrics) for each in self.rounds]

    def conclude(self, run: Run, trials: Sequence[Trial], winner: Trial) -> tuple[dict[str, Any], list[Note]]:
        protocol = describe_protocol(run, [each.holdout for each in self.rounds])
        fields = {
            "kind": "search",
            "folds": len(self.rounds) if len(self.rounds) > 1 else None,
            "protocol": protocol,
            "trials": [trial.describe(protocol["pairs"]) for trial in trials],
        }
        plan = self.rounds[0].fold_run(run, winner.candidate, self.metrics).plan
        return fields, [
            *on_error_metrics({"the best trial": plan}, self.metrics),
            *on_pairs("trials", [trial.pairs for trial in trials if not trial.error], self.metrics),
        ]


def on_search_protocols(run: Run, models: Mapping[str, ModelSpec], shared: Holdout, own: OwnHoldouts) -> list[Note]:
    """Warns of each model that a search chose under another protocol than it is tested under."""
    repeats = shared.has_repeats(run)
    notes = (
        note
        for name, spec in models.items()
        for search in searches_behind(spec.model)
        if isinstance(search, Search)
        for note in on_protocols(
            name,
            search.rounds[0].holdout.data(run),
            own.get(name, shared).data(run),
            select=search.select,
            repeats=repeats,
        )
    )
    return list(dict.fromkeys(notes))
