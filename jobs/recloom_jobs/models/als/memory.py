"""How much memory the native solver needs. This imports no numba, since the engine is chosen before any work."""

from recloom_jobs.models.als.layout import BLOCK_ROWS, GRAM_PARTS, padded_width

# Up to this rank, factorising an implicit system costs no more than iterating on it.
DIRECT_RANK = 16
# Ridges, lists of rows to solve, flags, and the temporaries made from them.
_BOOKKEEPING_PER_VECTOR = 80


def als_bytes(users: int, items: int, rank: int, threads: int) -> int:
    """The peak working memory of one fit, its result included, beyond the packed matrix and the Python process.

    It does not grow with the number of pairs, since the matrix is read in place.
    """
    width = padded_width(rank)
    # Padded vectors are copied once more, without their padding, at the end.
    vector = 4 * width + (4 * rank if width != rank else 0)
    square = 8 * width * (width + 80)
    shared = (GRAM_PARTS + 6) * square
    per_thread = 4 * square + 2 * 8 * BLOCK_ROWS * rank
    return (users + items) * (vector + _BOOKKEEPING_PER_VECTOR) + shared + threads * per_thread
