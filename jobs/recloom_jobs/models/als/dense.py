"""Small symmetric systems in padded arrays. Only the upper triangle counts; what lies below it is left to drift."""

from recloom_jobs.core.kernels import kernel
from recloom_jobs.models.als.lanes import item, load, store, total, zeros
from recloom_jobs.models.als.layout import LANES, Reals

# Matrix rows that are updated together, each in a register of its own.
PANEL = 4

# The rows of `sides`.
RIGHT, SOLUTION, _REDUCED, _FLOOR = range(4)
SIDES = 4


@kernel(inline=True)
def add_products(matrix: Reals, top: int, left: Reals, right: Reals, count: int) -> None:
    """Adds `left[:count].T @ right[:count]` to the `PANEL` rows of `matrix` from `top` on."""
    for lane in range(top - top % LANES, matrix.shape[1], LANES):
        a, b = load(matrix, top, lane), load(matrix, top + 1, lane)
        c, d = load(matrix, top + 2, lane), load(matrix, top + 3, lane)
        for term in range(count):
            shared = load(right, term, lane)
            a = a + item(left, term, top) * shared
            b = b + item(left, term, top + 1) * shared
            c = c + item(left, term, top + 2) * shared
            d = d + item(left, term, top + 3) * shared
        store(matrix, top, lane, a)
        store(matrix, top + 1, lane, b)
        store(matrix, top + 2, lane, c)
        store(matrix, top + 3, lane, d)


@kernel
def solve(matrix: Reals, sides: Reals, size: int, multipliers: Reals, least_pivot: float) -> bool:
    """Solves `matrix[:size, :size] @ sides[SOLUTION] = sides[RIGHT]` by LDLᵀ, using up the matrix and the right side.

    Gives up when a pivot cancels to `least_pivot` of its diagonal entry, since as many digits are then lost.
    """
    width = matrix.shape[1]
    for row in range(size):
        sides[_FLOOR, row] = least_pivot * item(matrix, row, row)
    for top in range(0, size, PANEL):
        add_products(matrix, top, multipliers, matrix, top)
        for row in range(top, min(top + PANEL, size)):
            pivot = item(matrix, row, row)
            if pivot <= item(sides, _FLOOR, row):
                return False
            scale, reduced = -1 / pivot, item(sides, RIGHT, row)
            sides[_REDUCED, row] = reduced
            for lane in range(top - top % LANES, width, LANES):
                multiplier = scale * load(matrix, row, lane)
                store(multipliers, row, lane, multiplier)
                store(sides, RIGHT, lane, load(sides, RIGHT, lane) + reduced * multiplier)
                for below in range(row + 1, top + PANEL):
                    store(matrix, below, lane, load(matrix, below, lane) + item(matrix, row, below) * multiplier)

    # The unknowns not yet found are 0, which hides the lower triangle from the products.
    for lane in range(0, width, LANES):
        store(sides, SOLUTION, lane, zeros(sides))
    for row in range(size - 1, -1, -1):
        found = zeros(sides)
        for lane in range(row - row % LANES, width, LANES):
            found = found + load(multipliers, row, lane) * load(sides, SOLUTION, lane)
        sides[SOLUTION, row] = item(sides, _REDUCED, row) / item(matrix, row, row) + total(found)
    return True
