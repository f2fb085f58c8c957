"""Solves rows exactly under x ≥ 0, by block principal pivoting (Júdice and Pires 1994; Kim and Park 2011).

Guess which unknowns are free, solve for those with the rest at 0, and change the guess wherever it breaks the
conditions for a minimum. The last solution is the first guess, so a few rounds do, however ill-conditioned the system.
"""

import numpy as np

from recloom_jobs.core.arrays import Bools, Float32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.models.als.direct import Workspace, build_system
from recloom_jobs.models.als.layout import Reals
from recloom_jobs.models.als.ldl import RHS, SOLUTION, solve
from recloom_jobs.models.als.simd import element
from recloom_jobs.models.als.systems import Systems

# Rounds without progress before changing one unknown at a time, which is slower but cannot cycle.
_PATIENCE = 3
_MAX_ROUNDS = 100_000
# A gradient this small beside its terms is rounding error.
_ZERO_GRADIENT = 1e-12


@kernel
def solve_nonnegative_rows(
    rows: Int64s,
    systems: Systems,
    shared: Reals,
    fixed: Float32s,
    vectors: Float32s,
    solved: Bools,
    whole: Workspace,
    part: Workspace,
) -> None:
    """Works as `solve_rows` does. `whole` holds a row's system, and `part` the same for its free unknowns alone."""
    rank = len(shared)
    free, chosen = np.empty(rank, np.bool_), np.empty(rank, np.int64)
    for row in rows:
        build_system(row, systems, shared, fixed, whole)
        for unknown in range(rank):
            free[unknown] = vectors[row, unknown] > 0
        fewest, patience = rank + 1, _PATIENCE
        for _ in range(_MAX_ROUNDS):
            if not _solve_free(whole, part, free, chosen):
                break
            infeasible = _list_infeasible(whole, free, chosen)
            if infeasible == 0:
                solved[row] = True
                for unknown in range(rank):
                    vectors[row, unknown] = whole.buffers[SOLUTION, unknown]
                break
            patience = _PATIENCE if infeasible < fewest else patience - 1
            fewest = min(fewest, infeasible)
            for index in range(0 if patience >= 0 else infeasible - 1, infeasible):
                free[chosen[index]] = not free[chosen[index]]


@kernel
def _solve_free(whole: Workspace, part: Workspace, free: Bools, chosen: Int64s) -> bool:
    size = 0
    for unknown in range(len(free)):
        whole.buffers[SOLUTION, unknown] = 0
        chosen[size] = unknown
        size += free[unknown]
    for i in range(size):
        part.buffers[RHS, i] = whole.buffers[RHS, chosen[i]]
        for column in range(part.matrix.shape[1]):
            part.matrix[i, column] = _symmetric(whole.matrix, chosen[i], chosen[column]) if column < size else 0
    if not solve(part.matrix, part.buffers, size, part.multipliers, part.min_pivot):
        return False
    for i in range(size):
        whole.buffers[SOLUTION, chosen[i]] = part.buffers[SOLUTION, i]
    return True


@kernel
def _list_infeasible(whole: Workspace, free: Bools, infeasible: Int64s) -> int:
    """Lists the free unknowns that are negative, and the others whose gradient is. Returns their number."""
    matrix, buffers, count = whole.matrix, whole.buffers, 0
    for unknown in range(len(free)):
        infeasible[count] = unknown
        if free[unknown]:
            count += buffers[SOLUTION, unknown] < 0
        else:
            gradient = -buffers[RHS, unknown]
            for other in range(len(free)):
                gradient += _symmetric(matrix, unknown, other) * element(buffers, SOLUTION, other)
            count += gradient < -_ZERO_GRADIENT * abs(buffers[RHS, unknown])
    return count


@kernel(inline=True)
def _symmetric(matrix: Reals, row: int, column: int) -> float:
    entry: float = element(matrix, min(row, column), max(row, column))
    return entry
