from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from recloom_jobs._old import select
from recloom_jobs.models.forest.model import RandomForest
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.regression import tally_errors
from recloom_jobs.stages.examples import Examples
from recloom_jobs.stages.step import Run
from recloom_jobs.tuning.fold_run import BOOTSTRAP_SEED, BaseFoldRun, Scored

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

VERSION = 1
"""Part of every such trial's key. Raise it when the same forest comes to get other figures."""

_ROWS_PER_RING = 10_000

# Rows stand in rings, in the order of their hashes. In variant n, each takes its n-th input from the row before it.
_SHUFFLED = """
    SELECT variant, row, label, transform(inputs, (own, index) -> if(index + 1 = variant, other[index], own)) AS inputs
    FROM (
      SELECT *, coalesce(
        lag(inputs) OVER (PARTITION BY ring ORDER BY row),
        last(inputs) OVER (PARTITION BY ring ORDER BY row ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
      ) AS other
      FROM (SELECT *, pmod(row, {rings}) AS ring FROM held_out)
    ) LATERAL VIEW explode(sequence(0, size(inputs))) variants AS variant
"""


@dataclass(frozen=True)
class RegressionFoldRun(BaseFoldRun):
    forest: RandomForest
    examples: Examples
    metrics: Sequence[str]
    with_importance: bool = False

    @property
    def estimator(self) -> RandomForest:
        return self.forest

    def key(self, run: Run) -> str:
        """Every error metric is tallied, so asking for another fits nothing again."""
        return run.key_for(["RegressionTrial", VERSION, self.forest, self.examples, self.with_importance])

    def describe_engine(self) -> dict[str, str]:
        return {"engine": "mllib", "engineReason": "It is this model's only engine."}

    def run_on_spark(self, run: Run) -> Scored:
        facts = run.output(self.examples).facts
        # Spark needs a bin for each category. A column with more goes in as its categories' means.
        counts = dict(enumerate(facts["categories"]))
        indexed = {index: count for index, count in counts.items() if count and count <= self.forest.bins}
        inputs = ", ".join(f"{'k' if index in indexed else 'x'}{index}" for index in counts)
        rows = self.examples.frame(run).selectExpr("held_out", "row", "label", f"array({inputs}) AS inputs")

        began = time.perf_counter()
        predict = self.forest.fit(rows.where("NOT held_out"), indexed)
        fitted = time.perf_counter()
        tally, *shuffled = tally_errors(predict(self._variants(run, rows.where("held_out"), facts["heldOut"])))
        encoded = [self.forest.features[index] for index, count in counts.items() if count and index not in indexed]
        details = {"targetEncoded": encoded, **({"importance": self._importance(tally, shuffled)} if shuffled else {})}
        return Scored(tally, fitted - began, time.perf_counter() - fitted, details)

    def _variants(self, run: Run, held_out: DataFrame, count: int) -> DataFrame:
        if not self.with_importance:
            return held_out.selectExpr("0 AS variant", "*")
        return select(run, _SHUFFLED.format(rings=count // _ROWS_PER_RING + 1), held_out=held_out)

    def _importance(self, tally: MetricAccumulator, shuffled: Sequence[MetricAccumulator]) -> dict[str, Any]:
        from recloom_jobs.scoring.statistics import difference

        def rise(other: MetricAccumulator) -> dict[str, Any]:
            # A single held-out row has no other to take a value from.
            gap = difference(other, tally, "mse", BOOTSTRAP_SEED)
            return {"value": gap["value"], "interval": gap["interval"]} if gap else {"value": 0, "interval": None}

        return dict(zip(self.forest.features, map(rise, shuffled), strict=True))
