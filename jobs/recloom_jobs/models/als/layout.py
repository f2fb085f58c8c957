"""How the solver lays out its vectors: in whole, aligned runs of `LANES` numbers, so that no loop has a remainder."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

LANES = 16
_CACHE_LINE = 64

# BLAS takes a side this many rows at a time, and YᵀY is summed in at most this many parts.
BLOCK_ROWS = 2048
GRAM_PARTS = 16

# float32 where that is accurate enough, float64 where not.
Reals = NDArray[np.floating[Any]]


def width_for(rank: int) -> int:
    return -(-rank // LANES) * LANES


def padded_zeros(rows: int, rank: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
    """Zeros of shape (rows, `width_for(rank)`), each row beginning on a cache line."""
    size = rows * width_for(rank) * np.dtype(dtype).itemsize
    space = np.zeros(size + _CACHE_LINE, np.uint8)
    skip = -space.ctypes.data % _CACHE_LINE
    return space[skip : skip + size].view(dtype).reshape(rows, width_for(rank))
