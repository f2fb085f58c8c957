from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from recloom_jobs.models.estimator import Estimator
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
from recloom_jobs.stages.model_spec import Best, Candidate, FitPlan, Matrices, ModelSpec, candidate_for
from recloom_jobs.stages.own_holdouts import OwnHoldouts
from recloom_jobs.stages.step import Run, Stage, Step, step
from recloom_jobs.stages.summary import summarised
from recloom_jobs.store.store import Note, Output
from recloom_jobs.tuning.advice import on_error_metrics, on_pairs, on_protocols
from recloom_jobs.tuning.fold_run import VERSION, BaseFoldRun, FoldRun
from recloom_jobs.tuning.strategies import Strategy

if TYPE_CHECKING:
    from recloom_jobs.stages.examples import Examples
    from recloom_jobs.tuning.trial import Trial


@step
class BaseSearch(Stage):
    """Each trial is stored under a key of its own, so a wider search runs only the new ones."""

    model: Estimator | Best
    strategy: Strategy
    select: str
    metrics: Sequence[str]

    @property
    def best(self) -> Best:
        return Best(self)

    @abstractmethod
    def trials_of(self, run: Run, candidate: Candidate) -> list[BaseFoldRun]:
        """One for a validation part, or one for each fold."""

    @abstractmethod
    def conclude(self, run: Run, attempts: Sequence[Trial], winner: Trial) -> tuple[dict[str, Any], list[Note]]:
        """The fields of the result, and the notes, that depend on the kind of model."""

    @abstractmethod
    def test_rows_seen(self, run: Run, tested_on: Holdout | Examples) -> int:
        """How many of a later test's rows its trials were fitted to or scored on."""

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
        from recloom_jobs.tuning.search import Session
        from recloom_jobs.tuning.search_advice import on_edges, on_failures, on_runner_up

        session = Session(run, self)
        self.strategy.explore(session.base.params, session.try_points)
        attempts, ranked = session.attempts, session.ranked()
        if not ranked and (error := attempts[0].error):
            raise type(error)(error.code, f"Every trial failed. The first: {error.message}", error.fix)

        winner = ranked[0]
        own, own_notes = self.conclude(run, attempts, winner)
        result = {
            **own,
            "select": self.select,
            "varied": list(self.strategy.space),
            "best": {"trial": attempts.index(winner), "params": winner.candidate.params, "metrics": winner.metrics},
        }
        notes = [
            *on_failures(attempts),
            *own_notes,
            *on_edges(winner, self.strategy.space),
            *on_runner_up(ranked, self.select),
        ]
        reused = all(attempt.status == "reused" for attempt in attempts)
        return Output(rows=len(attempts), facts=result, notes=notes, reused=reused)


def _preparation_of(trial: dict[str, Any]) -> str | None:
    return cast("str | None", trial["params"].get("prepare"))


@dataclass(frozen=True)
class Round:
    """A validation part, or one fold, with the rows to fit for it."""

    kind = "Round"

    holdout: Holdout
    matrices: Matrices

    def matrix(self, prepare: str | None) -> Matrix:
        return self.matrices if isinstance(self.matrices, Matrix) else self.matrices[prepare or ""]


@step
class Search(BaseSearch):
    """A recommender's."""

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

    def test_rows_seen(self, run: Run, tested_on: Holdout | Examples) -> int:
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

    def trials_of(self, run: Run, candidate: Candidate) -> list[BaseFoldRun]:
        return [FoldRun(FitPlan.of(run, candidate, each.matrices), each.holdout, self.metrics) for each in self.rounds]

    def conclude(self, run: Run, attempts: Sequence[Trial], winner: Trial) -> tuple[dict[str, Any], list[Note]]:
        protocol = describe_protocol(run, [each.holdout for each in self.rounds])
        fields = {
            "kind": "search",
            "folds": len(self.rounds) if len(self.rounds) > 1 else None,
            "protocol": protocol,
            "trials": [attempt.describe(protocol["pairs"]) for attempt in attempts],
        }
        fitting = FitPlan.of(run, winner.candidate, self.rounds[0].matrices)
        return fields, [
            *on_error_metrics({"the best trial": fitting}, self.metrics),
            *on_pairs("trials", [attempt.pairs for attempt in attempts if not attempt.error], self.metrics),
        ]


def on_search_protocols(run: Run, models: Mapping[str, ModelSpec], shared: Holdout, own: OwnHoldouts) -> list[Note]:
    """Warns of each model that a search chose under another protocol than it is tested under."""
    repeats = shared.has_repeats(run)
    notes = (
        note
        for name, entrant in models.items()
        for search in searches_behind(entrant.model)
        if isinstance(search, Search)
        for note in on_protocols(
            name, search.rounds[0].holdout, own.get(name, shared), select=search.select, repeats=repeats
        )
    )
    return list(dict.fromkeys(notes))
