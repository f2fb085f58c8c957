"""What ALS minimises, as one linear system for each row: (shared + ridge I + Σ weight y yᵀ) x = Σ target y.

The sums run over the row's entries, y being the other side's vector. `shared` is YᵀY if feedback is implicit, else 0.
"""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recloom_jobs.core.arrays import Float32s, Float64s, Int32s, Int64s, SparseRows
from recloom_jobs.core.errors import InputError
from recloom_jobs.core.kernels import kernel

Penalty = Literal["count", "plain", "frequency"]


@dataclass(frozen=True, kw_only=True)
class Objective:
    implicit: bool
    reg: float
    alpha: float
    penalty: Penalty
    nonnegative: bool

    def __post_init__(self) -> None:
        if self.penalty == "frequency" and not self.implicit:
            raise InputError(
                "unsupported-penalty",
                "The 'frequency' penalty is defined only for implicit feedback.",
                "Use penalty 'count' or 'plain'.",
            )


class Systems(NamedTuple):
    """All that stays the same in one side's systems from one iteration to the next, in a form that kernels take."""

    starts: Int64s
    columns: Int32s
    values: Float32s
    ridges: Float64s
    implicit: bool
    alpha: float


def systems_of(rows: SparseRows, known_columns: int, objective: Objective) -> tuple[Systems, Int64s]:
    """The systems, and the rows that need solving. The others have a right-hand side of 0, and so a solution of 0."""
    starts, columns, values = (_read_only(array) for array in (rows.starts, rows.columns, rows.values))
    positives, magnitudes = np.zeros(len(rows), np.int64), np.zeros(len(rows))
    _tally(starts, values, positives, magnitudes)
    counts = positives if objective.implicit else np.diff(starts)
    match objective.penalty:
        case "count":
            scales = counts.astype(np.float64)
        case "plain":
            scales = np.ones(len(rows))
        case "frequency":
            scales = known_columns + objective.alpha * magnitudes
    systems = Systems(starts, columns, values, objective.reg * scales, objective.implicit, float(objective.alpha))
    return systems, np.flatnonzero(positives if objective.implicit else magnitudes)


@kernel(inline=True)
def weight_and_target(value: float, implicit: bool, alpha: float) -> tuple[float, float]:
    if not implicit:
        return 1.0, value
    weight = alpha * abs(value)
    return weight, 1.0 + weight if value > 0 else 0.0


@kernel
def _tally(starts: Int64s, values: Float32s, positives: Int64s, magnitudes: Float64s) -> None:
    for row in range(len(positives)):
        count, magnitude = 0, 0.0
        for entry in range(starts[row], starts[row + 1]):
            count += values[entry] > 0
            magnitude += abs(values[entry])
        positives[row], magnitudes[row] = count, magnitude


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    """numba compiles apart for writable and read-only arrays; this way a mapped file and an array share kernels."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view
