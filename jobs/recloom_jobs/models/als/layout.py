"""How the solver lays out its vectors: padded to a multiple of `SIMD_WIDTH`, so that no loop has a remainder."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from recloom_jobs.core.kernel_arrays import aligned_zeros

SIMD_WIDTH = 16

# BLAS takes a side this many rows at a time, and YᵀY is summed in at most this many parts.
BLOCK_ROWS = 2048
GRAM_PARTS = 16

# float32 where that is accurate enough, float64 where not.
Reals = NDArray[np.floating[Any]]


def padded_width(rank: int) -> int:
    return -(-rank // SIMD_WIDTH) * SIMD_WIDTH


def padded_zeros(rows: int, rank: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
    return aligned_zeros(rows, padded_width(rank), dtype)
