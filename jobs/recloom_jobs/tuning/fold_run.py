"""One fit with its scoring: a trial on a validation or test part, or on one fold."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from recloom_jobs.models.estimator import Estimator
from recloom_jobs.models.model import Details
from recloom_jobs.runtimes.context import Context
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.store.keys import Key, key_of
from recloom_jobs.store.store import Output
from recloom_jobs.tuning.data import HeldOutLists
from recloom_jobs.tuning.fit_plan import FitPlan
from recloom_jobs.tuning.outdated import may_rank_zero_vectors
from recloom_jobs.tuning.protocol import Protocol

if TYPE_CHECKING:
    from recloom_jobs.scoring.catalog import Catalog
    from recloom_jobs.scoring.held_out import HeldOut
    from recloom_jobs.scoring.source import ScoreSource

VERSION = 1
"""Part of every trial's key. Raise it when the scorer comes to give other figures."""

BOOTSTRAP_SEED = 0


@dataclass(frozen=True)
class Scoring:
    """What to measure. It is small, and travels to the tasks."""

    kind = "Scoring"

    metrics: Sequence[str]
    protocol: Protocol
    breakdown: bool = False

    def score(self, held_out: HeldOut, source: ScoreSource, catalog: Catalog, threads: int) -> MetricAccumulator:
        from recloom_jobs.scoring.score import score

        return score(
            held_out,
            source,
            catalog,
            metrics=self.metrics,
            exclude_seen=self.protocol.exclude_seen,
            candidates=self.protocol.candidates,
            breakdown=self.breakdown,
            threads=threads,
        )


@dataclass(frozen=True)
class Scored:
    accumulator: MetricAccumulator
    fit_seconds: float
    score_seconds: float
    details: Details = field(default_factory=dict)
    reused: bool = False
    held_out_ratio: float = 0
    """A recommender's held-out pairs for each training pair, which intervals over folds need. It is not stored."""


class BaseFoldRun(ABC):
    """One model fitted and scored on one fold, whatever its kind."""

    metrics: Sequence[str]

    @property
    @abstractmethod
    def estimator(self) -> Estimator: ...

    @property
    @abstractmethod
    def key(self) -> Key: ...

    @abstractmethod
    def describe_engine(self) -> dict[str, str]: ...

    def may_rank_zero_vectors(self, context: Context) -> bool:
        return False

    def stored(self, context: Context) -> Scored | None:
        output = context.store.find(self.key)
        if output is None or ("skipsZeroVectors" not in output.facts and self.may_rank_zero_vectors(context)):
            return None
        try:
            with context.files(output.folder).open(f"{output.folder}/tally.parquet") as stream:
                accumulator = MetricAccumulator.from_bytes(stream.read())
        except (OSError, ValueError):  # Format 1 has no digests, and a power cut can leave zeros of the right size.
            return None
        facts = output.facts
        return Scored(accumulator, facts["fitSeconds"], facts["scoreSeconds"], facts.get("details", {}), reused=True)

    def save(self, context: Context, scored: Scored) -> None:
        def write(folder: str) -> Output:
            context.files(folder).write(f"{folder}/tally.parquet", scored.accumulator.to_bytes())
            seconds = {"fitSeconds": scored.fit_seconds, "scoreSeconds": scored.score_seconds}
            facts = {**seconds, "details": scored.details, "params": self.estimator.params, "skipsZeroVectors": True}
            return Output(folder, scored.accumulator.users, facts)

        context.store.make(self.key, "Trial", write)

    def describe(self, scored: Scored) -> dict[str, Any]:
        """The report's fields that every evaluated model has."""
        status = "reused" if scored.reused else "ran"
        return {"status": status, **self.describe_engine(), "seconds": describe_seconds([scored])}


class ExclusiveRun(BaseFoldRun):
    """A fold run that has all the workers to itself."""

    @abstractmethod
    def execute(self, context: Context) -> Scored: ...


@dataclass(frozen=True)
class FoldRun(BaseFoldRun):
    """A recommender's fold run. Its engine decides whether it runs beside others."""

    plan: FitPlan
    holdout: HeldOutLists
    metrics: Sequence[str]
    breakdown: bool = False

    @property
    def estimator(self) -> Estimator:
        return self.plan.model

    @property
    def scoring(self) -> Scoring:
        return Scoring(sorted(self.metrics), self.holdout.protocol, self.breakdown)

    @property
    def key(self) -> Key:
        return key_of(["Trial", VERSION, self.plan.definition, self.holdout.key, self.scoring])

    def describe_engine(self) -> dict[str, str]:
        return self.plan.describe_engine()

    def may_rank_zero_vectors(self, context: Context) -> bool:
        return may_rank_zero_vectors(context, self.plan, self.metrics)

    def held_out_ratio(self, context: Context) -> float:
        """From the split, before any preparation, so that it is the same for all trials of a search."""
        ids = self.holdout.ids

        def count_training_pairs() -> int:
            batches = context.batches(ids.path, ["partners"])
            # Each pair is counted for its user, and again for its item.
            return sum(int(np.asarray(batch["partners"]).sum()) for batch in batches) // 2

        return self.holdout.output().rows / context.once(("training pairs", ids), count_training_pairs)


def describe_seconds(runs: Sequence[Scored]) -> dict[str, float]:
    """For a reused trial, the times are those of the run that did the work."""
    return {
        "fit": round(sum(scored.fit_seconds for scored in runs), 3),
        "score": round(sum(scored.score_seconds for scored in runs), 3),
    }
