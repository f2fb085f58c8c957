"""Solves rows exactly: builds each one's matrix and factorises it. O(entries × rank² + rank³) a row."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from recloom_jobs.core.arrays import Bools, Float32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.models.als.layout import SIMD_WIDTH, Reals, padded_zeros
from recloom_jobs.models.als.ldl import BUFFER_ROWS, PANEL, RHS, SOLUTION, add_products, solve
from recloom_jobs.models.als.simd import element, load, prefetch, store, zeros
from recloom_jobs.models.als.systems import Systems, weight_and_target

# Entries gathered at a time: few enough to stay in the first-level cache.
_BATCH = 32


class Workspace(NamedTuple):
    """One thread's scratch arrays, whose type sets the precision of the work."""

    matrix: Reals
    multipliers: Reals
    buffers: Reals
    gathered: Reals
    weighted: Reals
    min_pivot: float


def workspace(rank: int, precision: DTypeLike) -> Workspace:
    heights = (rank + PANEL, rank, BUFFER_ROWS, _BATCH, _BATCH)
    matrix, multipliers, buffers, gathered, weighted = (padded_zeros(height, rank, precision) for height in heights)
    # About four digits must survive the cancellation.
    return Workspace(matrix, multipliers, buffers, gathered, weighted, 1e4 * float(np.finfo(matrix.dtype).eps))


@kernel
def solve_rows(
    rows: Int64s, systems: Systems, shared: Reals, fixed: Float32s, vectors: Float32s, solved: Bools, space: Workspace
) -> None:
    """Sets `vectors[row]` and `solved[row]` for each row whose system this precision can tell from a singular one."""
    rank, buffers = len(shared), space.buffers
    for row in rows:
        build_system(row, systems, shared, fixed, space)
        if solve(space.matrix, buffers, rank, space.multipliers, space.min_pivot):
            solved[row] = True
            for column in range(rank):
                vectors[row, column] = element(buffers, SOLUTION, column)


@kernel
def build_system(row: int, systems: Systems, shared: Reals, fixed: Float32s, space: Workspace) -> None:
    """Fills `space.matrix` and `space.buffers[RHS]`."""
    indptr, indices, values, ridges, implicit, alpha = systems
    matrix, _, buffers, gathered, weighted, _ = space
    rank, width = shared.shape
    for col in range(0, width, SIMD_WIDTH):
        store(buffers, RHS, col, zeros(buffers))
        for i in range(rank):
            store(matrix, i, col, load(shared, i, col))

    for first in range(indptr[row], indptr[row + 1], _BATCH):
        count = min(_BATCH, indptr[row + 1] - first)
        for col in range(0, width, SIMD_WIDTH):
            rhs = load(buffers, RHS, col)
            for term in range(count):
                entry = np.uint64(first + term)
                prefetch(fixed, indices[np.uint64(min(first + term + _BATCH, len(indices) - 1))], col)
                weight, target = weight_and_target(values[entry], implicit, alpha)
                store(gathered, term, col, load(fixed, indices[entry], col))
                vector = load(gathered, term, col)
                store(weighted, term, col, weight * vector)
                rhs = rhs + target * vector
            store(buffers, RHS, col, rhs)
        for top in range(0, rank, PANEL):
            add_products(matrix, top, weighted, gathered, count)
    for i in range(rank):
        matrix[i, i] += ridges[row]
