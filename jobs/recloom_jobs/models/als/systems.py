"""The linear systems of an `Objective`, in the form that the kernels take."""

from typing import NamedTuple

import numpy as np

from recloom_jobs.core.arrays import Float32s, Float64s, Int32s, Int64s, SparseRows
from recloom_jobs.core.kernel_arrays import read_only
from recloom_jobs.core.kernels import kernel
from recloom_jobs.models.als.objective import Objective


class Systems(NamedTuple):
    """All that stays the same in one side's systems from one iteration to the next."""

    indptr: Int64s
    indices: Int32s
    values: Float32s
    ridges: Float64s
    implicit: bool
    alpha: float


def systems_of(rows: SparseRows, known_columns: int, objective: Objective) -> tuple[Systems, Int64s]:
    """The systems, and the rows that need solving. The others have a right-hand side of 0, and so a solution of 0."""
    indptr, indices, values = (read_only(array) for array in (rows.indptr, rows.indices, rows.values))
    positives, magnitudes = np.zeros(len(rows), np.int64), np.zeros(len(rows))
    _sum_rows(indptr, values, positives, magnitudes)
    counts = positives if objective.implicit else np.diff(indptr)
    match objective.penalty:
        case "count":
            scales = counts.astype(np.float64)
        case "plain":
            scales = np.ones(len(rows))
        case "frequency":
            scales = known_columns + objective.alpha * magnitudes
    systems = Systems(indptr, indices, values, objective.reg * scales, objective.implicit, float(objective.alpha))
    return systems, np.flatnonzero(positives if objective.implicit else magnitudes)


@kernel(inline=True)
def weight_and_target(value: float, implicit: bool, alpha: float) -> tuple[float, float]:
    if not implicit:
        return 1.0, value
    weight = alpha * abs(value)
    return weight, 1.0 + weight if value > 0 else 0.0


@kernel
def _sum_rows(indptr: Int64s, values: Float32s, positives: Int64s, magnitudes: Float64s) -> None:
    for row in range(len(positives)):
        count, magnitude = 0, 0.0
        for entry in range(indptr[row], indptr[row + 1]):
            count += values[entry] > 0
            magnitude += abs(values[entry])
        positives[row], magnitudes[row] = count, magnitude
