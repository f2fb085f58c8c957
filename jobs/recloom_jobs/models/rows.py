"""Sums over the rows of a training matrix, packed or in SQL, and factors made of columns."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from recloom_jobs.core.arrays import Factors, Float32s, Float64s, Int64s, SparseRows

if TYPE_CHECKING:
    from recloom_jobs.runtimes.context import Context
    from recloom_jobs.runtimes.relations import Relation


def row_sizes(rows: SparseRows) -> Int64s:
    return np.diff(rows.indptr)


def row_sums(rows: SparseRows, entries: Float32s | Float64s) -> Float64s:
    filled = row_sizes(rows) > 0
    sums = np.zeros(len(rows))
    sums[filled] = np.add.reduceat(entries, rows.indptr[:-1][filled], dtype=np.float64)
    return sums


def damped_offsets(rows: SparseRows, deviations: Float64s, damping: float) -> Float64s:
    """Each row's mean deviation, as if it had `damping` more entries that deviate by nothing."""
    return row_sums(rows, deviations) / (np.maximum(row_sizes(rows), 1) + damping)


def damped_offset_sql(deviation: str, damping: float) -> str:
    """`damped_offsets` as an aggregate."""
    return f"sum({deviation}) / (count(*) + {float(damping)!r}D)"


def mean_value(context: Context, rows: Relation) -> float:
    return float(context.sql.collect(rows.select("avg(value) AS mean"))[0]["mean"])


def stack_factors(rows: SparseRows, *columns: ArrayLike) -> Factors:
    """Puts matrices, vectors and constants side by side, for the rows that have entries."""
    known = row_sizes(rows) > 0
    blocks = [np.full(len(rows), column) if np.ndim(column) == 0 else column for column in columns]
    vectors = np.column_stack([np.asarray(block, np.float32) for block in blocks])
    vectors[~known] = 0
    return Factors(np.ascontiguousarray(vectors), known)
