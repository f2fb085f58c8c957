"""Arrow's list columns as numpy arrays, and back."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from recloom_jobs.core.arrays import Factors, Float32s, Int64s

if TYPE_CHECKING:
    import pyarrow as pa


def indptr_of(lists: pa.Array | pa.ChunkedArray) -> Int64s:
    """A null list counts as an empty one."""
    import pyarrow.compute as pc

    return np.concatenate(([0], np.cumsum(np.asarray(pc.list_value_length(lists).fill_null(0), np.int64))))


def factors_from_lists(features: pa.Array, rank: int) -> Factors:
    """A null list gives a row that is not known."""
    known = np.asarray(features.is_valid())
    vectors = np.zeros((len(features), rank), np.float32)
    vectors[known] = np.asarray(features.flatten()).reshape(-1, rank)
    return Factors(vectors, known)


def lists_from_vectors(vectors: Float32s) -> pa.Array:
    import pyarrow as pa

    count, rank = vectors.shape
    return pa.ListArray.from_arrays(np.arange(count + 1, dtype=np.int32) * rank, vectors.ravel())
