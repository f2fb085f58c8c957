"""The arrays that tasks share. Each is built once a run, however many trials use it."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recloom_jobs.core.arrays import PackedMatrix, SparseRows
from recloom_jobs.core.packing import pack, pack_batches
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.shared import Shared, share
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.tuning.data import HeldOutLists, IdMaps, StoredData, TrainingMatrix

HELD_OUT_COLUMNS = ["user", "seen", "items", "values", "relevant", "negatives"]


def shared_matrix(context: Context, matrix: TrainingMatrix) -> Shared[PackedMatrix]:
    return context.once(("shared", matrix), lambda: share(context.executor, _packed(context, matrix)))


def shared_held_out(context: Context, holdout: HeldOutLists) -> Shared[HeldOut]:
    return context.once(("shared", holdout), lambda: share(context.executor, _held_out(context, holdout)))


def shared_catalog(context: Context, ids: IdMaps) -> Shared[Catalog]:
    return context.once(("shared", ids), lambda: share(context.executor, _catalog(context, ids)))


def _packed(context: Context, matrix: TrainingMatrix) -> PackedMatrix:
    size = matrix.size
    batches = (batch.columns for batch in context.batches(matrix.path, ["user", "item", "value"]))
    return replace(
        pack_batches(batches, size.pairs, size.users, size.items),
        user_features=_packed_features(context, matrix.user_features, size.users) if matrix.user_features else None,
        item_features=_packed_features(context, matrix.item_features, size.items) if matrix.item_features else None,
    )


def _packed_features(context: Context, features: StoredData, count: int) -> SparseRows:
    """Features are numbered in the order of their names, so that a fit does not depend on the order of the rows."""
    rows = pa.Table.from_batches(context.batches(features.path))
    names = pc.unique(rows["feature"]).sort()
    ids, columns = np.asarray(rows["id"]), np.asarray(pc.index_in(rows["feature"], names))
    return pack(ids, columns, np.asarray(rows["weight"]), count, len(names)).by_user


def _held_out(context: Context, holdout: HeldOutLists) -> HeldOut:
    lists = pa.Table.from_batches(context.batches(holdout.path, HELD_OUT_COLUMNS))
    # In a fixed order, so that sums come out the same to the last bit.
    order = pc.sort_indices(lists["user"])[: len(lists) - lists["user"].null_count]
    return HeldOut.from_arrow(lists.take(order))


def _catalog(context: Context, ids: IdMaps) -> Catalog:
    item_users = np.zeros(ids.items, np.int32)
    for batch in context.batches(ids.path, ["item", "index", "partners"]):
        items = batch.filter(batch["item"].is_valid())
        item_users[np.asarray(items["index"])] = items["partners"]
    return Catalog(item_users, ids.users, tuple(ids.output().facts["quartiles"]))
