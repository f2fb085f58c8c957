"""Solves rows exactly under x ≥ 0, by block principal pivoting (Júdice and Pires 1994; Kim and Park 2011).

Guess which unknowns are free, solve for those with the rest at 0, and change the guess wherever it breaks the
conditions for a minimum. The last solution is the first guess, so a few rounds do, however ill-conditioned the system.
"""

import numpy as np

from recloom_jobs.core.arrays import Bools, Float32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.models.als.dense import RIGHT, SOLUTION, solve
from recloom_jobs.models.als.direct import Workspace, build_system
from recloom_jobs.models.als.lanes import item
from recloom_jobs.models.als.layout import Reals
from recloom_jobs.models.als.systems import Systems

# Rounds without progress before changing one unknown at a time, which is slower but cannot cycle.
_PATIENCE = 3
_MOST_ROUNDS = 100_000
# A slope this small beside its terms is rounding error.
_FLAT = 1e-12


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
    """As `solve_rows`. `whole` holds a row's system, and `part` the same for its free unknowns alone."""
    rank = len(shared)
    free, chosen = np.empty(rank, np.bool_), np.empty(rank, np.int64)
    for row in rows:
        build_system(row, systems, shared, fixed, whole)
        for unknown in range(rank):
            free[unknown] = vectors[row, unknown] > 0
        fewest, patience = rank + 1, _PATIENCE
        for _ in range(_MOST_ROUNDS):
            if not _solve_free(whole, part, free, chosen):
                break
            wrong = _list_wrong(whole, free, chosen)
            if wrong == 0:
                solved[row] = True
                for unknown in range(rank):
                    vectors[row, unknown] = whole.sides[SOLUTION, unknown]
                break
            patience = _PATIENCE if wrong < fewest else patience - 1
            fewest = min(fewest, wrong)
            for place in range(0 if patience >= 0 else wrong - 1, wrong):
                free[chosen[place]] = not free[chosen[place]]


@kernel
def _solve_free(whole: Workspace, part: Workspace, free: Bools, chosen: Int64s) -> bool:
    size = 0
    for unknown in range(len(free)):
        whole.sides[SOLUTION, unknown] = 0
        chosen[size] = unknown
        size += free[unknown]
    for line in range(size):
        part.sides[RIGHT, line] = whole.sides[RIGHT, chosen[line]]
        for column in range(part.matrix.shape[1]):
            part.matrix[line, column] = _symmetric(whole.matrix, chosen[line], chosen[column]) if column < size else 0
    if not solve(part.matrix, part.sides, size, part.multipliers, part.least_pivot):
        return False
    for line in range(size):
        whole.sides[SOLUTION, chosen[line]] = part.sides[SOLUTION, line]
    return True


@kernel
def _list_wrong(whole: Workspace, free: Bools, wrong: Int64s) -> int:
    """Lists the free unknowns that are negative and the others whose growth would lower the cost; returns how many."""
    matrix, sides, count = whole.matrix, whole.sides, 0
    for unknown in range(len(free)):
        wrong[count] = unknown
        if free[unknown]:
            count += sides[SOLUTION, unknown] < 0
        else:
            slope = -sides[RIGHT, unknown]
            for other in range(len(free)):
                slope += _symmetric(matrix, unknown, other) * item(sides, SOLUTION, other)
            count += slope < -_FLAT * abs(sides[RIGHT, unknown])
    return count


@kernel(inline=True)
def _symmetric(matrix: Reals, row: int, column: int) -> float:
    entry: float = item(matrix, min(row, column), max(row, column))
    return entry
