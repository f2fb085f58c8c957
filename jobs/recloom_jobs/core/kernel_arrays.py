"""Arrays as kernels want them."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_CACHE_LINE = 64


def aligned_zeros(rows: int, columns: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
    """The array starts on a cache line, so that no SIMD load straddles two."""
    size = rows * columns * np.dtype(dtype).itemsize
    space = np.zeros(size + _CACHE_LINE, np.uint8)
    skip = -space.ctypes.data % _CACHE_LINE
    return space[skip : skip + size].view(dtype).reshape(rows, columns)


def read_only(array: NDArray[Any], dtype: DTypeLike | None = None) -> NDArray[Any]:
    """Without this view, numba would compile a kernel once for mapped files and again for writable arrays."""
    view = np.ascontiguousarray(array, dtype).view()
    view.flags.writeable = False
    return view
