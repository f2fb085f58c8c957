from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from recloom_jobs.models.estimator import Estimator
from recloom_jobs.models.model import Details
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.stages.holdout import Holdout, Protocol
from recloom_jobs.stages.model_spec import FitPlan
from recloom_jobs.stages.step import Run
from recloom_jobs.store.store import Output
from recloom_jobs.tuning.outdated import may_rank_zero_vectors

if TYPE_CHECKING:
    from recloom_jobs.core.arrays import Factors, ReadableFactors
    from recloom_jobs.scoring.catalog import Catalog
    from recloom_jobs.scoring.held_out import HeldOut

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

    def tally(
        self, held_out: HeldOut, users: Factors, items: ReadableFactors, catalog: Catalog, threads: int
    ) -> MetricAccumulator:
        from recloom_jobs.scoring.score import score

        return score(
            held_out,
            users,
            items,
            catalog,
            metrics=self.metrics,
            exclude_seen=self.protocol.exclude_seen,
            candidates=self.protocol.candidates,
            breakdown=self.breakdown,
            threads=threads,
        )


@dataclass(frozen=True)
class Scored:
    tally: MetricAccumulator
    fit_seconds: float
    score_seconds: float
    details: Details = field(default_factory=dict)
    reused: bool = False
    held_out_ratio: float = 0
    """A recommender's held-out pairs for each training pair, which intervals over folds need. It is not stored."""


class BaseFoldRun(ABC):
    """One fit with its scoring, for any kind of model."""

    metrics: Sequence[str]

    @property
    @abstractmethod
    def estimator(self) -> Estimator: ...

    @abstractmethod
    def key(self, run: Run) -> str: ...

    @abstractmethod
    def describe_engine(self) -> dict[str, str]: ...

    @abstractmethod
    def run_on_spark(self, run: Run) -> Scored:
        """Across the cluster, led from the driver."""

    def may_rank_zero_vectors(self, run: Run) -> bool:
        return False

    def stored(self, run: Run) -> Scored | None:
        output = run.store.find(self.key(run))
        if output is None or ("skipsZeroVectors" not in output.facts and self.may_rank_zero_vectors(run)):
            return None
        try:
            with run.files(output.folder).open(f"{output.folder}/tally.parquet") as stream:
                tally = MetricAccumulator.from_bytes(stream.read())
        except (OSError, ValueError):  # A power cut can leave zeros of the right size.
            return None
        facts = output.facts
        return Scored(tally, facts["fitSeconds"], facts["scoreSeconds"], facts.get("details", {}), reused=True)

    def save(self, run: Run, scored: Scored) -> None:
        def write(folder: str) -> Output:
            run.files(folder).write(f"{folder}/tally.parquet", scored.tally.to_bytes())
            facts = {"fitSeconds": scored.fit_seconds, "scoreSeconds": scored.score_seconds, "details": scored.details}
            return Output(
                folder, scored.tally.users, {**facts, "params": self.estimator.params, "skipsZeroVectors": True}
            )

        run.store.make(self.key(run), "Trial", write)


@dataclass(frozen=True)
class FoldRun(BaseFoldRun):
    """A recommender's."""

    fitting: FitPlan
    holdout: Holdout
    metrics: Sequence[str]
    breakdown: bool = False

    @property
    def estimator(self) -> Estimator:
        return self.fitting.model

    @property
    def scoring(self) -> Scoring:
        return Scoring(sorted(self.metrics), self.holdout.protocol, self.breakdown)

    def key(self, run: Run) -> str:
        return run.key_for(["Trial", VERSION, self.fitting.definition, self.holdout, self.scoring])

    def describe_engine(self) -> dict[str, str]:
        return self.fitting.describe_engine()

    def may_rank_zero_vectors(self, run: Run) -> bool:
        return may_rank_zero_vectors(run, self.fitting, self.metrics)

    def held_out_ratio(self, run: Run) -> float:
        """From the split, before any preparation, so that it is the same for all trials of a search."""
        ids = self.holdout.ids

        def count_training_pairs() -> int:
            batches = run.batches(ids.path(run), ["partners"])
            # Each pair is counted for its user, and again for its item.
            return sum(int(np.asarray(batch["partners"]).sum()) for batch in batches) // 2

        return run.output(self.holdout).rows / run.once(("training pairs", ids), count_training_pairs)

    def run_on_spark(self, run: Run) -> Scored:
        from recloom_jobs.tuning.distributed import run_on_spark

        return run_on_spark(run, self)


def describe_seconds(runs: Sequence[Scored]) -> dict[str, float]:
    """For a reused trial, the times are those of the run that did the work."""
    return {
        "fit": round(sum(scored.fit_seconds for scored in runs), 3),
        "score": round(sum(scored.score_seconds for scored in runs), 3),
    }
