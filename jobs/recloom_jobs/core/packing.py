"""Turns a list of (user, item, value) rows into the matrix that the solver reads."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from recloom_jobs.core.arrays import Float32s, Int32s, PackedMatrix, SparseRows

Triples = tuple[Int32s, Int32s, Float32s]


def pack(users: Int32s, items: Int32s, values: Float32s, user_count: int, item_count: int) -> PackedMatrix:
    """Packs unique pairs, given in any order, in linear time. Zero values are kept."""
    return pack_batches([(users, items, values)], len(users), user_count, item_count)


def pack_batches(batches: Iterable[Triples], pairs: int, user_count: int, item_count: int) -> PackedMatrix:
    """Holds at most 20 bytes a pair, since each form is dropped as soon as the next is made."""
    # Each transposition is a counting sort, which leaves the rows that it makes in rising order.
    by_item = _gathered(batches, pairs, (user_count, item_count)).tocsr().tocsc()
    return PackedMatrix(by_user=_sparse_rows(by_item.tocsr()), by_item=_sparse_rows(by_item))


def _gathered(batches: Iterable[Triples], pairs: int, shape: tuple[int, int]) -> Any:
    users, items, values = np.empty(pairs, np.int32), np.empty(pairs, np.int32), np.empty(pairs, np.float32)
    filled = 0
    for batch in batches:
        rows = slice(filled, filled + len(batch[0]))
        users[rows], items[rows], values[rows] = batch
        filled = rows.stop
    gathered = coo_array((values, (users, items)), shape=shape)
    # The pairs are unique, so scipy need not sort them to look for repeats.
    gathered.has_canonical_format = True
    return gathered


def _sparse_rows(compressed: Any) -> SparseRows:
    return SparseRows(
        indptr=compressed.indptr.astype(np.int64, copy=False),
        indices=compressed.indices.astype(np.int32, copy=False),
        values=compressed.data.astype(np.float32, copy=False),
    )
