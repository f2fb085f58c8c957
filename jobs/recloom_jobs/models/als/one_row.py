"""What `half_step` gives for one row, with numpy alone. test/vectors/fold-in.json holds the two solvers together."""

import numpy as np

from recloom_jobs.core.arrays import Factors, Float32s, Float64s, Int32s
from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.models.als.objective import Objective

_ROWS_PER_BLOCK = 1 << 14


def solve_one(indices: Int32s, values: Float32s, items: Factors, objective: Objective) -> Float32s:
    implicit, reg = objective.implicit, objective.reg
    rank, own, raw = items.vectors.shape[1], items.vectors[indices].astype(np.float64), values.astype(np.float64)
    weights = objective.alpha * np.abs(raw) if implicit else np.ones(len(raw))
    targets = (1 + weights) * (raw > 0) if implicit else raw
    if not targets.any():
        return np.zeros(rank, np.float32)
    counted = np.count_nonzero(raw > 0) if implicit else len(raw)
    ridge = reg * {"count": counted, "plain": 1, "frequency": items.known.sum() + weights.sum()}[objective.penalty]
    system = (own.T * weights) @ own + ridge * np.eye(rank) + (_gram(items.vectors) if implicit else 0)
    if np.linalg.matrix_rank(system, hermitian=True) < rank:
        message = f"At rank {rank} and reg {reg:g}, these items give no single best vector."
        raise JobError("singular-system", message, "Give more items, or fit with a higher reg.")
    if objective.nonnegative:
        from scipy.optimize import nnls

        lower = np.linalg.cholesky(system)
        solution = nnls(lower.T, np.linalg.solve(lower, targets @ own), maxiter=50 * rank)[0]
    else:
        solution = np.linalg.solve(system, targets @ own)
    if not np.abs(solution).max() < np.finfo(np.float32).max:
        raise InputError("bad-weight", "The values are too large to score with.", "Give smaller ones.")
    return np.asarray(solution, np.float32)


def _gram(vectors: Float32s) -> Float64s:
    total = np.zeros((vectors.shape[1],) * 2)
    for start in range(0, len(vectors), _ROWS_PER_BLOCK):
        block = vectors[start : start + _ROWS_PER_BLOCK].astype(np.float64)
        total += block.T @ block
    return total
