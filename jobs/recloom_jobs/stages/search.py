from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from recloom_jobs.models.model import Model
from recloom_jobs.runtime.run import Run
from recloom_jobs.runtime.step import Stage, Step, step
from recloom_jobs.runtime.store import Output
from recloom_jobs.search.strategies import Strategy
from recloom_jobs.stages.holdout import Holdout, describe_protocol
from recloom_jobs.trials.advice import on_error_metrics, on_pairs
from recloom_jobs.trials.entrant import Best, Entrant, Matrices


@dataclass(frozen=True)
class Round:
    """A validation part, or one fold, with the rows to fit for it."""

    holdout: Holdout
    matrices: Matrices


@step
class Search(Stage):
    """Only its trials are stored. The choice among them is cheap, and is made afresh in every run."""

    model: Model | Best
    strategy: Strategy
    rounds: Sequence[Round]
    select: str
    metrics: Sequence[str]

    @property
    def best(self) -> Best:
        return Best(self)

    def needs(self, run: Run) -> Iterator[Step]:
        if "prepare" in self.strategy.space:
            yield from self.parents()
            return
        for each in self.rounds:
            yield each.holdout
            yield from Entrant(self.model, each.matrices).needs(run)

    def execute(self, run: Run) -> Output:
        from recloom_jobs.search.advice import on_edges, on_failures, on_runner_up
        from recloom_jobs.search.session import Session

        session = Session(run, self)
        self.strategy.explore(session.base.params, session.try_points)
        attempts, ranked = session.attempts, session.ranked()
        if not ranked and (error := attempts[0].error):
            raise type(error)(error.code, f"Every trial failed. The first: {error.message}", error.fix)

        winner = ranked[0]
        protocol = describe_protocol(run, [each.holdout for each in self.rounds])
        result = {
            "kind": "search",
            "select": self.select,
            "varied": list(self.strategy.space),
            "folds": len(self.rounds) if len(self.rounds) > 1 else None,
            "protocol": protocol,
            "trials": [attempt.describe(protocol["pairs"]) for attempt in attempts],
            "best": {"trial": attempts.index(winner), "params": winner.candidate.params, "metrics": winner.metrics},
        }
        notes = [
            *on_failures(attempts),
            *on_error_metrics({"the best trial": winner.trials[0].fitting}, self.metrics),
            *on_pairs("trials", [attempt.pairs for attempt in ranked], self.metrics),
            *on_edges(winner, self.strategy.space),
            *on_runner_up(ranked, self.select),
        ]
        reused = all(attempt.status == "reused" for attempt in attempts)
        return Output(rows=len(attempts), facts=result, notes=notes, reused=reused)
