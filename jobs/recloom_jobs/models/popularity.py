from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from recloom_jobs.arrays import Factors, PackedMatrix
from recloom_jobs.models.model import Model, Plan, SparkFactors

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.runtime.run import Run
    from recloom_jobs.stages.matrix import Size


@dataclass(frozen=True, kw_only=True)
class Popularity(Model):
    """Rank 1: every user is 1, and an item is its number of users."""

    by: Literal["users"]

    @property
    def predicts_values(self) -> bool:
        return False

    def plan(self, size: Size, memory: int) -> Plan:
        return self.plan_by_memory(size, memory, otherwise="spark")

    def fit_bytes(self, size: Size) -> int:
        return 16 * (size.users + size.items)

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> tuple[Factors, Factors]:
        def as_factors(column: np.ndarray) -> Factors:
            return Factors(column.astype(np.float32)[:, None], column > 0)

        return as_factors(np.diff(matrix.by_user.starts) > 0), as_factors(np.diff(matrix.by_item.starts))

    def fit_on_spark(self, run: Run, rows: DataFrame, size: Size) -> SparkFactors:
        users = rows.select("user").distinct().selectExpr("user AS id", "array(float(1)) AS features")
        items = rows.groupBy("item").count().selectExpr("item AS id", "array(float(count)) AS features")
        return SparkFactors(1, users, items)
