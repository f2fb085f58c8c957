"""Turns a list of (user, item, value) rows into the matrix that the solver reads."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array

from recloom_jobs.arrays import Float32s, Int32s, PackedMatrix, SparseRows


def pack(users: Int32s, items: Int32s, values: Float32s, user_count: int, item_count: int) -> PackedMatrix:
    """Packs unique pairs, given in any order, in linear time. Zero values are kept."""
    pairs = coo_array((values, (users, items)), shape=(user_count, item_count))
    # The pairs are unique, so scipy need not sort them to look for repeats.
    pairs.has_canonical_format = True
    # Each transposition is a counting sort, which leaves the rows that it makes in rising order.
    by_item = pairs.tocsr().tocsc()
    return PackedMatrix(by_user=_sparse_rows(by_item.tocsr()), by_item=_sparse_rows(by_item))


def _sparse_rows(compressed: Any) -> SparseRows:
    return SparseRows(
        starts=compressed.indptr.astype(np.int64, copy=False),
        columns=compressed.indices.astype(np.int32, copy=False),
        values=compressed.data.astype(np.float32, copy=False),
    )
