from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from recloom_jobs.core.arrays import PackedMatrix
from recloom_jobs.models.model import DistributedModel, SparkFactors, TaskFactors
from recloom_jobs.models.rows import damped_offsets, factors_of

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.core.arrays import Size
    from recloom_jobs.stages.step import Run


@dataclass(frozen=True, kw_only=True)
class Biases(DistributedModel):
    """A rating is the mean, plus the item's damped offset from that, plus the user's from both.

    A user is (mean + offset, 1) and an item (1, offset).
    """

    kind = "Biases"

    damping: float

    @property
    def predicts_values(self) -> bool:
        return True

    def fit_bytes(self, size: Size) -> int:
        return 24 * size.pairs + 32 * (size.users + size.items)

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> TaskFactors:
        users, items = matrix.by_user, matrix.by_item
        mean = float(items.values.mean(dtype=np.float64))
        of_items = damped_offsets(items, np.subtract(items.values, mean, dtype=np.float64), self.damping)
        of_users = damped_offsets(users, users.values - (mean + of_items)[users.columns], self.damping)
        return TaskFactors(factors_of(users, mean + of_users, 1), factors_of(items, 1, of_items))

    def fit_on_spark(self, run: Run, rows: DataFrame, size: Size) -> SparkFactors:
        from pyspark.sql.functions import array, avg, col, count, lit, sum

        mean = rows.agg(avg("value")).collect()[0][0]
        deviation, damped = col("value").cast("double") - mean, count("*") + float(self.damping)
        items = rows.groupBy("item").agg((sum(deviation) / damped).alias("offset"))
        users = rows.join(items, "item").groupBy("user").agg((sum(deviation - col("offset")) / damped).alias("offset"))
        return SparkFactors(
            2,
            users.select("user", array(mean + col("offset"), lit(1)).cast("array<float>")).toDF("id", "features"),
            items.select("item", array(lit(1), col("offset")).cast("array<float>")).toDF("id", "features"),
        )
