from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from recloom_jobs.core.arrays import Float64s, Int64s, PackedMatrix, Size, SparseRows
from recloom_jobs.models.model import DistributedModel, FactorTables, FittedFactors
from recloom_jobs.models.rows import damped_offset_sql, damped_offsets, mean_value, row_sizes, row_sums, stack_factors
from recloom_jobs.runtimes.relations import Relation, query

if TYPE_CHECKING:
    from recloom_jobs.runtimes.context import Context


@dataclass(frozen=True, kw_only=True)
class Popularity(DistributedModel):
    """Rank 1: every user is 1, and an item is its number of users, its total value or its damped mean rating."""

    kind = "Popularity"

    by: Literal["users", "value", "rating"]
    damping: float | None = None

    @property
    def predicts_values(self) -> bool:
        return self.by == "rating"

    @property
    def is_popularity_baseline(self) -> bool:
        return self == POPULARITY_BASELINE

    def fit_bytes(self, size: Size) -> int:
        return 16 * (size.users + size.items) + (0 if self.by == "users" else 8 * size.pairs)

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> FittedFactors:
        items = matrix.by_item
        return FittedFactors(stack_factors(matrix.by_user, 1), stack_factors(items, self._item_scores(items)))

    def fit_distributed(self, context: Context, rows: Relation, size: Size) -> FactorTables:
        score = "count(*)" if self.by == "users" else "sum(value)"
        if self.by == "rating":
            mean = f"{mean_value(context, rows)!r}D"
            score = f"{mean} + {damped_offset_sql(f'double(value) - {mean}', self.damping or 0)}"
        users = query("SELECT user AS id, array(float(1)) AS features FROM rows GROUP BY user", rows=rows)
        items = query(f"SELECT item AS id, array(float({score})) AS features FROM rows GROUP BY item", rows=rows)
        return FactorTables(1, users, items)

    def _item_scores(self, items: SparseRows) -> Int64s | Float64s:
        if self.by == "users":
            return row_sizes(items)
        if self.by == "value":
            return row_sums(items, items.values)
        mean = float(items.values.mean(dtype=np.float64))
        return mean + damped_offsets(items, np.subtract(items.values, mean, dtype=np.float64), self.damping or 0)


POPULARITY_BASELINE = Popularity(by="users")
