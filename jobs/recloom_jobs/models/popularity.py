from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from recloom_jobs.core.arrays import Float64s, Int64s, PackedMatrix, SparseRows
from recloom_jobs.models.model import DistributedModel, SparkFactors, TaskFactors
from recloom_jobs.models.rows import damped_offsets, factors_of, row_sizes, row_sums

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.core.arrays import Size
    from recloom_jobs.stages.step import Run


@dataclass(frozen=True, kw_only=True)
class Popularity(DistributedModel):
    """Rank 1: every user is 1, and an item is its number of users, its total value or its damped mean rating."""

    kind = "Popularity"

    by: Literal["users", "value", "rating"]
    damping: float | None = None

    @property
    def predicts_values(self) -> bool:
        return self.by == "rating"

    def fit_bytes(self, size: Size) -> int:
        return 16 * (size.users + size.items) + (0 if self.by == "users" else 8 * size.pairs)

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> TaskFactors:
        return TaskFactors(factors_of(matrix.by_user, 1), factors_of(matrix.by_item, self._scores(matrix.by_item)))

    def fit_on_spark(self, run: Run, rows: DataFrame, size: Size) -> SparkFactors:
        from pyspark.sql.functions import avg, count, sum

        score = count("*") if self.by == "users" else sum("value")
        if self.by == "rating":
            mean = rows.agg(avg("value")).collect()[0][0]
            score = mean + sum(rows["value"].cast("double") - mean) / (count("*") + float(self.damping or 0))
        users = rows.select("user").distinct().selectExpr("user AS id", "array(float(1)) AS features")
        items = rows.groupBy("item").agg(score.alias("score"))
        return SparkFactors(1, users, items.selectExpr("item AS id", "array(float(score)) AS features"))

    def _scores(self, items: SparseRows) -> Int64s | Float64s:
        if self.by == "users":
            return row_sizes(items)
        if self.by == "value":
            return row_sums(items, items.values)
        mean = float(items.values.mean(dtype=np.float64))
        return mean + damped_offsets(items, np.subtract(items.values, mean, dtype=np.float64), self.damping or 0)
