"""Solves rows exactly: builds each one's matrix and factorises it. O(entries × rank² + rank³) a row."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from recloom_jobs.core.arrays import Bools, Float32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.models.als.dense import PANEL, RIGHT, SIDES, SOLUTION, add_products, solve
from recloom_jobs.models.als.lanes import item, load, prefetch, store, zeros
from recloom_jobs.models.als.layout import LANES, Reals, padded_zeros
from recloom_jobs.models.als.systems import Systems, weight_and_target

# Entries gathered at a time: few enough to stay in the first-level cache.
_BATCH = 32


class Workspace(NamedTuple):
    """One thread's scratch arrays, whose type sets the precision of the work."""

    matrix: Reals
    multipliers: Reals
    sides: Reals
    gathered: Reals
    weighted: Reals
    least_pivot: float


def workspace(rank: int, precision: DTypeLike) -> Workspace:
    heights = (rank + PANEL, rank, SIDES, _BATCH, _BATCH)
    matrix, multipliers, sides, gathered, weighted = (padded_zeros(height, rank, precision) for height in heights)
    # About four digits must survive the cancellation.
    return Workspace(matrix, multipliers, sides, gathered, weighted, 1e4 * float(np.finfo(matrix.dtype).eps))


@kernel
def solve_rows(
    rows: Int64s, systems: Systems, shared: Reals, fixed: Float32s, vectors: Float32s, solved: Bools, space: Workspace
) -> None:
    """Sets `vectors[row]` and `solved[row]` for each row whose system this precision can tell from a singular one."""
    rank, sides = len(shared), space.sides
    for row in rows:
        build_system(row, systems, shared, fixed, space)
        if solve(space.matrix, sides, rank, space.multipliers, space.least_pivot):
            solved[row] = True
            for column in range(rank):
                vectors[row, column] = item(sides, SOLUTION, column)


@kernel
def build_system(row: int, systems: Systems, shared: Reals, fixed: Float32s, space: Workspace) -> None:
    """Fills `space.matrix` and `space.sides[RIGHT]`."""
    indptr, indices, values, ridges, implicit, alpha = systems
    matrix, _, sides, gathered, weighted, _ = space
    rank, width = shared.shape
    for lane in range(0, width, LANES):
        store(sides, RIGHT, lane, zeros(sides))
        for line in range(rank):
            store(matrix, line, lane, load(shared, line, lane))

    for first in range(indptr[row], indptr[row + 1], _BATCH):
        count = min(_BATCH, indptr[row + 1] - first)
        for lane in range(0, width, LANES):
            right = load(sides, RIGHT, lane)
            for term in range(count):
                entry = np.uint64(first + term)
                prefetch(fixed, indices[np.uint64(min(first + term + _BATCH, len(indices) - 1))], lane)
                weight, target = weight_and_target(values[entry], implicit, alpha)
                store(gathered, term, lane, load(fixed, indices[entry], lane))
                vector = load(gathered, term, lane)
                store(weighted, term, lane, weight * vector)
                right = right + target * vector
            store(sides, RIGHT, lane, right)
        for top in range(0, rank, PANEL):
            add_products(matrix, top, weighted, gathered, count)
    for line in range(rank):
        matrix[line, line] += ridges[row]
