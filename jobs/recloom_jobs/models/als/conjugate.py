"""Improves implicit rows by preconditioned conjugate gradients. O(entries × rank) a step, with no rank² term.

The factors must lie in the basis where YᵀY is diagonal. That diagonal plus the ridge, M, is the preconditioner. Since
the system is M plus something positive, rᵀM⁻¹r for the residual r bounds the squared error of x, measured as xᵀMx is.
"""

import numpy as np

from recloom_jobs.core.arrays import Bools, Float32s, Int32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.models.als.lanes import load, prefetch, store, total, zeros
from recloom_jobs.models.als.layout import LANES
from recloom_jobs.models.als.systems import Systems

# The rows of the scratch array.
_SOLUTION, _DIRECTION, _PRODUCT, _RESIDUAL, _DIAGONAL, _INVERSE = range(6)
SCRATCH_ROWS = 6

# Below this share of the largest residual, the float32 residual is rounding error and proves nothing.
_NOISE = 1e-6
# How many entries ahead vectors are asked for from memory.
_AHEAD = 16


@kernel
def improve_rows(
    rows: Int64s,
    systems: Systems,
    spectrum: Float32s,
    fixed: Float32s,
    vectors: Float32s,
    solved: Bools,
    scratch: Float32s,
    tolerance: float,
) -> None:
    """Sets `vectors[row]` and `solved[row]` for each row that it can bring within a relative error of `tolerance`."""
    width = fixed.shape[1]
    for row in rows:
        for lane in range(0, width, LANES):
            diagonal = systems.ridges[row] + load(spectrum, 0, lane)
            store(scratch, _DIAGONAL, lane, diagonal)
            store(scratch, _INVERSE, lane, 1 / diagonal)
            store(scratch, _DIRECTION, lane, load(vectors, row, lane))
        _multiply(row, systems, fixed, scratch, True)
        errors = zeros(scratch)
        for lane in range(0, width, LANES):
            residual = -1 * load(scratch, _PRODUCT, lane)
            direction = residual * load(scratch, _INVERSE, lane)
            errors = errors + residual * direction
            store(scratch, _SOLUTION, lane, load(vectors, row, lane))
            store(scratch, _RESIDUAL, lane, residual)
            store(scratch, _DIRECTION, lane, direction)
        error = largest = total(errors)

        # Past this many steps, factorising is cheaper.
        for _ in range(2 * width):
            curvature = _multiply(row, systems, fixed, scratch, False)
            step = error / curvature if error > 0 else error
            errors, sizes = zeros(scratch), zeros(scratch)
            for lane in range(0, width, LANES):
                solution = load(scratch, _SOLUTION, lane) + step * load(scratch, _DIRECTION, lane)
                residual = load(scratch, _RESIDUAL, lane) - step * load(scratch, _PRODUCT, lane)
                store(scratch, _SOLUTION, lane, solution)
                store(scratch, _RESIDUAL, lane, residual)
                errors = errors + residual * residual * load(scratch, _INVERSE, lane)
                sizes = sizes + solution * solution * load(scratch, _DIAGONAL, lane)
            previous, error = error, total(errors)
            largest = max(largest, error)
            allowed = tolerance * tolerance * total(sizes)
            if error <= allowed:
                solved[row] = _NOISE * _NOISE * largest <= allowed < np.inf
                break
            for lane in range(0, width, LANES):
                downhill = load(scratch, _RESIDUAL, lane) * load(scratch, _INVERSE, lane)
                store(scratch, _DIRECTION, lane, downhill + error / previous * load(scratch, _DIRECTION, lane))
        for lane in range(0, width, LANES):
            store(vectors, row, lane, load(scratch, _SOLUTION, lane))


@kernel(inline=True)
def _multiply(row: int, systems: Systems, fixed: Float32s, scratch: Float32s, opening: bool) -> float:
    """Sets the product of the row's matrix and the direction, and returns its dot product with the direction.

    The opening pass also takes off the right-hand side. Four entries go together, to share the loads and the stores.
    """
    indices, values, alpha = systems.indices, systems.values, np.float32(systems.alpha)
    width, last = fixed.shape[1], systems.indptr[row + 1] - 1
    for lane in range(0, width, LANES):
        store(scratch, _PRODUCT, lane, load(scratch, _DIAGONAL, lane) * load(scratch, _DIRECTION, lane))
    for entry in range(systems.indptr[row], last + 1, 4):
        if opening:
            for upcoming in range(entry + _AHEAD, min(entry + _AHEAD + 4, len(indices))):
                for lane in range(0, width, LANES):
                    prefetch(fixed, indices[upcoming], lane)
        # Past the row's end its last entry stands in, with a value of 0, which adds nothing.
        a, value_a = _entry(indices, values, entry, last)
        b, value_b = _entry(indices, values, entry + 1, last)
        c, value_c = _entry(indices, values, entry + 2, last)
        d, value_d = _entry(indices, values, entry + 3, last)
        dot_a = dot_b = dot_c = dot_d = zeros(scratch)
        for lane in range(0, width, LANES):
            direction = load(scratch, _DIRECTION, lane)
            dot_a = dot_a + load(fixed, a, lane) * direction
            dot_b = dot_b + load(fixed, b, lane) * direction
            dot_c = dot_c + load(fixed, c, lane) * direction
            dot_d = dot_d + load(fixed, d, lane) * direction
        pull_a = _pull(total(dot_a), value_a, alpha, opening)
        pull_b = _pull(total(dot_b), value_b, alpha, opening)
        pull_c = _pull(total(dot_c), value_c, alpha, opening)
        pull_d = _pull(total(dot_d), value_d, alpha, opening)
        for lane in range(0, width, LANES):
            product = load(scratch, _PRODUCT, lane) + pull_a * load(fixed, a, lane) + pull_b * load(fixed, b, lane)
            store(scratch, _PRODUCT, lane, product + pull_c * load(fixed, c, lane) + pull_d * load(fixed, d, lane))
    curvatures = zeros(scratch)
    for lane in range(0, width, LANES):
        curvatures = curvatures + load(scratch, _PRODUCT, lane) * load(scratch, _DIRECTION, lane)
    curvature: float = total(curvatures)
    return curvature


@kernel(inline=True)
def _entry(indices: Int32s, values: Float32s, entry: int, last: int) -> tuple[np.int32, np.float32]:
    place = np.uint64(min(entry, last))
    return indices[place], values[place] if entry <= last else np.float32(0)


@kernel(inline=True)
def _pull(score: np.float32, value: np.float32, alpha: np.float32, opening: bool) -> np.float32:
    """weight × score, less the target when opening; arranged so that a huge weight does not swallow the difference."""
    wanted = np.float32(opening and value > 0)
    return alpha * abs(value) * (score - wanted) - wanted
