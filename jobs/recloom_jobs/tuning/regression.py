from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from recloom_jobs._old import read_rows, select
from recloom_jobs.models.forest.model import RandomForest
from recloom_jobs.runtimes.context import Context
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.regression import tally_errors
from recloom_jobs.store.keys import Key, key_of
from recloom_jobs.tuning.data import StoredData
from recloom_jobs.tuning.fold_run import BOOTSTRAP_SEED, ExclusiveRun, Scored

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
class RegressionFoldRun(ExclusiveRun):
    forest: RandomForest
    examples: StoredData
    metrics: Sequence[str]
    with_importance: bool = False

    @property
    def estimator(self) -> RandomForest:
        return self.forest

    @property
    def key(self) -> Key:
        """Every error metric is tallied, so asking for another fits nothing again."""
        return key_of(["RegressionTrial", VERSION, self.forest, self.examples.key, self.with_importance])

    def describe_engine(self) -> dict[str, str]:
        return {"engine": "mllib", "engineReason": "It is this model's only engine."}

    def execute(self, context: Context) -> Scored:
        facts = self.examples.output().facts
        # Spark needs a bin for each category. A column with more goes in as its categories' means.
        counts = dict(enumerate(facts["categories"]))
        indexed = {index: count for index, count in counts.items() if count and count <= self.forest.bins}
        inputs = ", ".join(f"{'k' if index in indexed else 'x'}{index}" for index in counts)
        rows = read_rows(context, self.examples.path).selectExpr(
            "held_out", "row", "label", f"array({inputs}) AS inputs"
        )

        began = time.perf_counter()
        predict = self.forest.fit(rows.where("NOT held_out"), indexed)
        fitted = time.perf_counter()
        tally, *shuffled = tally_errors(predict(self._variants(context, rows.where("held_out"), facts["heldOut"])))
        encoded = [self.forest.features[index] for index, count in counts.items() if count and index not in indexed]
        details = {"targetEncoded": encoded, **({"importance": self._importance(tally, shuffled)} if shuffled else {})}
        return Scored(tally, fitted - began, time.perf_counter() - fitted, details)

    def _variants(self, context: Context, held_out: DataFrame, count: int) -> DataFrame:
        if not self.with_importance:
            return held_out.selectExpr("0 AS variant", "*")
        return select(context, _SHUFFLED.format(rings=count // _ROWS_PER_RING + 1), held_out=held_out)

    def _importance(self, tally: MetricAccumulator, shuffled: Sequence[MetricAccumulator]) -> dict[str, Any]:
        from recloom_jobs.scoring.statistics import difference

        def rise(other: MetricAccumulator) -> dict[str, Any]:
            # A single held-out row has no other to take a value from.
            gap = difference(other, tally, "mse", BOOTSTRAP_SEED)
            return {"value": gap["value"], "interval": gap["interval"]} if gap else {"value": 0, "interval": None}

        return dict(zip(self.forest.features, map(rise, shuffled), strict=True))
