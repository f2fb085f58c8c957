"""Dense products over a whole side. Their blocks do not depend on the thread count, so neither does their rounding."""

import numpy as np

from recloom_jobs.core.arrays import Float32s, Float64s
from recloom_jobs.core.kernels import in_parallel
from recloom_jobs.core.threads import parallel_for
from recloom_jobs.models.als.layout import BLOCK_ROWS, GRAM_PARTS, padded_zeros


def gram(vectors: Float32s, rank: int, threads: int) -> Float64s:
    """YᵀY with padded rows, in float64 so that a small ridge is not lost in its rounding."""
    starts = range(0, len(vectors), BLOCK_ROWS)
    parts = np.zeros((min(GRAM_PARTS, len(starts)), rank, rank))

    def add_up(part: int) -> None:
        for first in starts[part::GRAM_PARTS]:
            block = vectors[first : first + BLOCK_ROWS, :rank].astype(np.float64)
            parts[part] += block.T @ block

    parallel_for(range(len(parts)), threads, add_up)
    product = padded_zeros(rank, rank, np.float64)
    product[:, :rank] = parts.sum(axis=0)
    return product


def diagonalise(fixed: Float32s, other: Float32s, rank: int, threads: int) -> Float64s:
    """Rotates both sides in place so that `fixed`ᵀ`fixed` is diagonal, and returns that diagonal.

    No score and no penalty changes.
    """
    product = gram(fixed, rank, threads)[:, :rank]
    # This runs on one BLAS thread, so that it rounds the same everywhere.
    [(eigenvalues, eigenvectors)] = in_parallel(1, lambda _: np.linalg.eigh(product))
    rotation = eigenvectors.astype(np.float32)

    def rotate(block: Float32s) -> None:
        block[:] = block @ rotation

    blocks = [
        side[first : first + BLOCK_ROWS, :rank] for side in (fixed, other) for first in range(0, len(side), BLOCK_ROWS)
    ]
    parallel_for(blocks, threads, rotate)
    # Rounding can leave a zero slightly negative.
    diagonal: Float64s = np.maximum(eigenvalues, 0)
    return diagonal
