"""Solves small symmetric systems in padded arrays. Only the upper triangle is read; the lower may hold anything."""

from recloom_jobs.core.kernels import kernel
from recloom_jobs.models.als.layout import SIMD_WIDTH, Reals
from recloom_jobs.models.als.simd import element, load, reduce_add, store, zeros

# Matrix rows that are updated together, each in a register of its own.
PANEL = 4

# The rows of `buffers`.
RHS, SOLUTION, _REDUCED, _MIN_PIVOT = range(4)
BUFFER_ROWS = 4


@kernel(inline=True)
def add_products(matrix: Reals, top: int, left: Reals, right: Reals, count: int) -> None:
    """Adds `left[:count].T @ right[:count]` to the `PANEL` rows of `matrix` from `top` on."""
    for col in range(top - top % SIMD_WIDTH, matrix.shape[1], SIMD_WIDTH):
        a, b = load(matrix, top, col), load(matrix, top + 1, col)
        c, d = load(matrix, top + 2, col), load(matrix, top + 3, col)
        for term in range(count):
            shared = load(right, term, col)
            a = a + element(left, term, top) * shared
            b = b + element(left, term, top + 1) * shared
            c = c + element(left, term, top + 2) * shared
            d = d + element(left, term, top + 3) * shared
        store(matrix, top, col, a)
        store(matrix, top + 1, col, b)
        store(matrix, top + 2, col, c)
        store(matrix, top + 3, col, d)


@kernel
def solve(matrix: Reals, buffers: Reals, size: int, multipliers: Reals, min_pivot: float) -> bool:
    """Solves `matrix[:size, :size] @ buffers[SOLUTION] = buffers[RHS]` by LDLᵀ, overwriting both inputs.

    Gives up when a pivot cancels to `min_pivot` of its diagonal entry, since as many digits are then lost.
    """
    width = matrix.shape[1]
    for row in range(size):
        buffers[_MIN_PIVOT, row] = min_pivot * element(matrix, row, row)
    for top in range(0, size, PANEL):
        add_products(matrix, top, multipliers, matrix, top)
        for row in range(top, min(top + PANEL, size)):
            pivot = element(matrix, row, row)
            if pivot <= element(buffers, _MIN_PIVOT, row):
                return False
            scale, reduced = -1 / pivot, element(buffers, RHS, row)
            buffers[_REDUCED, row] = reduced
            for col in range(top - top % SIMD_WIDTH, width, SIMD_WIDTH):
                multiplier = scale * load(matrix, row, col)
                store(multipliers, row, col, multiplier)
                store(buffers, RHS, col, load(buffers, RHS, col) + reduced * multiplier)
                for below in range(row + 1, top + PANEL):
                    store(matrix, below, col, load(matrix, below, col) + element(matrix, row, below) * multiplier)

    # The unknowns not yet found are 0, which hides the lower triangle from the products.
    for col in range(0, width, SIMD_WIDTH):
        store(buffers, SOLUTION, col, zeros(buffers))
    for row in range(size - 1, -1, -1):
        found = zeros(buffers)
        for col in range(row - row % SIMD_WIDTH, width, SIMD_WIDTH):
            found = found + load(multipliers, row, col) * load(buffers, SOLUTION, col)
        buffers[SOLUTION, row] = element(buffers, _REDUCED, row) / element(matrix, row, row) + reduce_add(found)
    return True
