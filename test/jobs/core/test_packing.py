import tracemalloc

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from recloom_jobs.core.arrays import Size
from recloom_jobs.core.packing import pack, pack_batches
from recloom_jobs.models.model import shared_bytes

cells = st.dictionaries(st.tuples(st.integers(0, 6), st.integers(0, 8)), st.sampled_from([-2.0, 0.0, 0.5, 3.0]))


def listed(rows):
    owners = np.repeat(np.arange(len(rows)), np.diff(rows.indptr))
    return list(zip(owners.tolist(), rows.indices.tolist(), rows.values.tolist(), strict=True))


@given(cells)
def test_both_sides_hold_every_row_in_rising_order_whatever_the_order_given(cells):
    users = np.array([user for user, _ in cells], np.int32)
    items = np.array([item for _, item in cells], np.int32)

    matrix = pack(users, items, np.array(list(cells.values()), np.float32), 8, 10)

    assert listed(matrix.by_user) == sorted((user, item, value) for (user, item), value in cells.items())
    assert listed(matrix.by_item) == sorted((item, user, value) for (user, item), value in cells.items())
    assert (len(matrix.by_user), len(matrix.by_item)) == (8, 10)
    for rows in (matrix.by_user, matrix.by_item):
        assert (rows.indptr.dtype, rows.indices.dtype, rows.values.dtype) == (np.int64, np.int32, np.float32)


def test_packing_holds_no_more_than_the_engine_was_chosen_on():
    size = Size(pairs=2_000_000, users=2000, items=1000)
    items, ones = np.arange(size.items, dtype=np.int32), np.ones(size.items, np.float32)
    batches = ((np.full(size.items, user, np.int32), items, ones) for user in range(size.users))
    tracemalloc.start()
    try:
        matrix = pack_batches(batches, size.pairs, size.users, size.items)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(matrix.by_item.indices) == size.pairs
    assert peak <= shared_bytes(size)
