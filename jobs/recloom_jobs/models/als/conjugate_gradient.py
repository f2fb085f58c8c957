"""Improves implicit rows by preconditioned conjugate gradients. O(entries × rank) a step, with no rank² term.

The factors must lie in the basis where YᵀY is diagonal. That diagonal plus the ridge, M, is the preconditioner. Since
the system is M plus something positive, rᵀM⁻¹r for the residual r bounds the squared error of x, measured as xᵀMx is.
"""

import numpy as np

from recloom_jobs.core.arrays import Bools, Float32s, Int32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.models.als.layout import SIMD_WIDTH
from recloom_jobs.models.als.simd import load, prefetch, reduce_add, store, zeros
from recloom_jobs.models.als.systems import Systems

# The rows of the scratch array.
_SOLUTION, _DIRECTION, _PRODUCT, _RESIDUAL, _DIAGONAL, _INVERSE = range(6)
SCRATCH_ROWS = 6

# Below this share of the largest residual, the float32 residual is rounding error and proves nothing.
_ROUNDING = 1e-6
# How many entries ahead vectors are prefetched.
_PREFETCH_DISTANCE = 16


@kernel
def improve_rows(
    rows: Int64s,
    systems: Systems,
    eigenvalues: Float32s,
    fixed: Float32s,
    vectors: Float32s,
    solved: Bools,
    scratch: Float32s,
    tolerance: float,
) -> None:
    """Sets `vectors[row]` and `solved[row]` for each row that it can bring within a relative error of `tolerance`."""
    width = fixed.shape[1]
    for row in rows:
        for col in range(0, width, SIMD_WIDTH):
            diagonal = systems.ridges[row] + load(eigenvalues, 0, col)
            store(scratch, _DIAGONAL, col, diagonal)
            store(scratch, _INVERSE, col, 1 / diagonal)
            store(scratch, _DIRECTION, col, load(vectors, row, col))
        _multiply(row, systems, fixed, scratch, True)
        errors = zeros(scratch)
        for col in range(0, width, SIMD_WIDTH):
            residual = -1 * load(scratch, _PRODUCT, col)
            direction = residual * load(scratch, _INVERSE, col)
            errors = errors + residual * direction
            store(scratch, _SOLUTION, col, load(vectors, row, col))
            store(scratch, _RESIDUAL, col, residual)
            store(scratch, _DIRECTION, col, direction)
        error = largest = reduce_add(errors)

        # Past this many steps, factorising is cheaper.
        for _ in range(2 * width):
            curvature = _multiply(row, systems, fixed, scratch, False)
            step = error / curvature if error > 0 else error
            errors, sizes = zeros(scratch), zeros(scratch)
            for col in range(0, width, SIMD_WIDTH):
                solution = load(scratch, _SOLUTION, col) + step * load(scratch, _DIRECTION, col)
                residual = load(scratch, _RESIDUAL, col) - step * load(scratch, _PRODUCT, col)
                store(scratch, _SOLUTION, col, solution)
                store(scratch, _RESIDUAL, col, residual)
                errors = errors + residual * residual * load(scratch, _INVERSE, col)
                sizes = sizes + solution * solution * load(scratch, _DIAGONAL, col)
            previous, error = error, reduce_add(errors)
            largest = max(largest, error)
            allowed = tolerance * tolerance * reduce_add(sizes)
            if error <= allowed:
                solved[row] = _ROUNDING * _ROUNDING * largest <= allowed < np.inf
                break
            for col in range(0, width, SIMD_WIDTH):
                preconditioned = load(scratch, _RESIDUAL, col) * load(scratch, _INVERSE, col)
                store(scratch, _DIRECTION, col, preconditioned + error / previous * load(scratch, _DIRECTION, col))
        for col in range(0, width, SIMD_WIDTH):
            store(vectors, row, col, load(scratch, _SOLUTION, col))


@kernel(inline=True)
def _multiply(row: int, systems: Systems, fixed: Float32s, scratch: Float32s, initial: bool) -> float:
    """Sets the product of the row's matrix and the direction, and returns its dot product with the direction.

    The initial pass also subtracts the right-hand side. Four entries go together, to share the loads and the stores.
    """
    indices, values, alpha = systems.indices, systems.values, np.float32(systems.alpha)
    width, last = fixed.shape[1], systems.indptr[row + 1] - 1
    for col in range(0, width, SIMD_WIDTH):
        store(scratch, _PRODUCT, col, load(scratch, _DIAGONAL, col) * load(scratch, _DIRECTION, col))
    for entry in range(systems.indptr[row], last + 1, 4):
        if initial:
            for upcoming in range(entry + _PREFETCH_DISTANCE, min(entry + _PREFETCH_DISTANCE + 4, len(indices))):
                for col in range(0, width, SIMD_WIDTH):
                    prefetch(fixed, indices[upcoming], col)
        # Past the row's end its last entry stands in, with a value of 0, which adds nothing.
        a, value_a = _entry(indices, values, entry, last)
        b, value_b = _entry(indices, values, entry + 1, last)
        c, value_c = _entry(indices, values, entry + 2, last)
        d, value_d = _entry(indices, values, entry + 3, last)
        dot_a = dot_b = dot_c = dot_d = zeros(scratch)
        for col in range(0, width, SIMD_WIDTH):
            direction = load(scratch, _DIRECTION, col)
            dot_a = dot_a + load(fixed, a, col) * direction
            dot_b = dot_b + load(fixed, b, col) * direction
            dot_c = dot_c + load(fixed, c, col) * direction
            dot_d = dot_d + load(fixed, d, col) * direction
        coef_a = _coefficient(reduce_add(dot_a), value_a, alpha, initial)
        coef_b = _coefficient(reduce_add(dot_b), value_b, alpha, initial)
        coef_c = _coefficient(reduce_add(dot_c), value_c, alpha, initial)
        coef_d = _coefficient(reduce_add(dot_d), value_d, alpha, initial)
        for col in range(0, width, SIMD_WIDTH):
            product = load(scratch, _PRODUCT, col) + coef_a * load(fixed, a, col) + coef_b * load(fixed, b, col)
            store(scratch, _PRODUCT, col, product + coef_c * load(fixed, c, col) + coef_d * load(fixed, d, col))
    curvatures = zeros(scratch)
    for col in range(0, width, SIMD_WIDTH):
        curvatures = curvatures + load(scratch, _PRODUCT, col) * load(scratch, _DIRECTION, col)
    curvature: float = reduce_add(curvatures)
    return curvature


@kernel(inline=True)
def _entry(indices: Int32s, values: Float32s, entry: int, last: int) -> tuple[np.int32, np.float32]:
    place = np.uint64(min(entry, last))
    return indices[place], values[place] if entry <= last else np.float32(0)


@kernel(inline=True)
def _coefficient(score: np.float32, value: np.float32, alpha: np.float32, initial: bool) -> np.float32:
    """weight × score, less the target in the initial pass. In this order, a huge weight loses no digits."""
    preference = np.float32(initial and value > 0)
    return alpha * abs(value) * (score - preference) - preference
