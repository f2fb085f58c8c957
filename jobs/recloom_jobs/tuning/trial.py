"""One point of a search: its fold runs, taken together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

from recloom_jobs.core.errors import JobError
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.scoring.statistics import Difference, difference, difference_over_folds, summarise, summarise_folds
from recloom_jobs.tuning.fit_plan import Candidate
from recloom_jobs.tuning.fold_run import BOOTSTRAP_SEED, BaseFoldRun, Scored, describe_seconds
from recloom_jobs.tuning.schedule import Outcome
from recloom_jobs.tuning.space import Point


@dataclass(frozen=True, eq=False)
class Trial:
    point: Point
    candidate: Candidate
    fold_runs: Sequence[BaseFoldRun]
    outcomes: Sequence[Outcome]

    @cached_property
    def error(self) -> JobError | None:
        """A point fails if any of its folds does, since a mean of the others would not be comparable."""
        for outcome in self.outcomes:
            if isinstance(outcome, JobError):
                return outcome
        try:
            _ = self.metrics
        except JobError as unscorable:
            return unscorable
        return None

    @property
    def pairs(self) -> int:
        """The held-out pairs that error metrics cover."""
        return sum(accumulator.pairs for accumulator in self._accumulators)

    @property
    def status(self) -> str:
        return "failed" if self.error else "reused" if all(scored.reused for scored in self._scored) else "ran"

    @cached_property
    def metrics(self) -> dict[str, Any]:
        accumulators = self._accumulators
        found = (
            summarise_folds(accumulators, self._ratio)
            if len(accumulators) > 1
            else summarise(accumulators[0], BOOTSTRAP_SEED)
        )
        return {metric: found[metric] for metric in self.fold_runs[0].metrics}

    def merit(self, metric: str) -> float | None:
        """The metric turned so that higher is better, or None for a failure."""
        if self.error:
            return None
        value = float(self.metrics[metric]["value"])
        return value if Metric.parse(metric).higher_is_better else -value

    def minus(self, other: "Trial", metric: str) -> Difference | None:
        if len(self.fold_runs) > 1:
            return difference_over_folds(self._accumulators, other._accumulators, metric, self._ratio)
        return difference(self._accumulators[0], other._accumulators[0], metric, BOOTSTRAP_SEED)

    def describe(self, held_out_pairs: int) -> dict[str, Any]:
        common = {"params": self.candidate.params, "status": self.status, **self.fold_runs[0].describe_engine()}
        if self.error:
            return {**common, "error": self.error.describe()}
        dropped = held_out_pairs - self.pairs
        figures = {"seconds": describe_seconds(self._scored), "droppedPairs": dropped, "metrics": self.metrics}
        details = dict(self._scored[0].details)
        # Folds that ran with different threads have a time that compares with no other trial's.
        if len({scored.details.get("threads") for scored in self._scored}) > 1:
            details.pop("threads", None)
        return {**common, **figures, **details}

    @property
    def _ratio(self) -> float:
        return fmean(scored.held_out_ratio for scored in self._scored)

    @property
    def _scored(self) -> list[Scored]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Scored)]

    @property
    def _accumulators(self) -> list[MetricAccumulator]:
        return [scored.accumulator for scored in self._scored]
