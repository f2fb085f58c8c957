from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from recloom_jobs.core.arrays import PackedMatrix, Size
from recloom_jobs.models.model import DistributedModel, FactorTables, FittedFactors
from recloom_jobs.models.rows import damped_offset_sql, damped_offsets, mean_value, stack_factors
from recloom_jobs.runtimes.relations import Relation, query

if TYPE_CHECKING:
    from recloom_jobs.runtimes.context import Context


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

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> FittedFactors:
        users, items = matrix.by_user, matrix.by_item
        mean = float(items.values.mean(dtype=np.float64))
        of_items = damped_offsets(items, np.subtract(items.values, mean, dtype=np.float64), self.damping)
        of_users = damped_offsets(users, users.values - (mean + of_items)[users.indices], self.damping)
        return FittedFactors(stack_factors(users, mean + of_users, 1), stack_factors(items, 1, of_items))

    def fit_distributed(self, context: Context, rows: Relation, size: Size) -> FactorTables:
        mean = f"{mean_value(context, rows)!r}D"
        of_item = damped_offset_sql(f"double(value) - {mean}", self.damping)
        of_user = damped_offset_sql(f"double(value) - {mean} - bias", self.damping)
        items = query(f"SELECT item, {of_item} AS bias FROM rows GROUP BY item", rows=rows)
        users = query(
            f"SELECT user, {of_user} AS bias FROM rows JOIN items USING (item) GROUP BY user", rows=rows, items=items
        )
        return FactorTables(
            2,
            users.select("user AS id", f"cast(array({mean} + bias, 1) AS array<float>) AS features"),
            items.select("item AS id", "cast(array(1, bias) AS array<float>) AS features"),
        )
