"""The arrays that tasks share. Each is built once a run, however many trials use it."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recloom_jobs._old import ship
from recloom_jobs.core.arrays import PackedMatrix, SparseRows
from recloom_jobs.core.packing import pack, pack_batches
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.stages.features import Features
from recloom_jobs.stages.holdout import Holdout
from recloom_jobs.stages.ids import Ids
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.step import Run

HELD_OUT_COLUMNS = ["user", "seen", "items", "values", "relevant", "negatives"]


def shared_matrix(run: Run, matrix: Matrix) -> Shared[PackedMatrix]:
    return run.once(("shipped", matrix), lambda: ship(run.spark, _packed(run, matrix)))


def shared_held_out(run: Run, holdout: Holdout) -> Shared[HeldOut]:
    return run.once(("shipped", holdout), lambda: ship(run.spark, _held_out(run, holdout)))


def shared_catalog(run: Run, ids: Ids) -> Shared[Catalog]:
    return run.once(("shipped", ids), lambda: ship(run.spark, _catalog(run, ids)))


def _packed(run: Run, matrix: Matrix) -> PackedMatrix:
    size = matrix.size(run)
    batches = (batch.columns for batch in run.batches(matrix.path(run), ["user", "item", "value"]))
    return replace(
        pack_batches(batches, size.pairs, size.users, size.items),
        user_features=_packed_features(run, matrix.user_features) if matrix.user_features else None,
        item_features=_packed_features(run, matrix.item_features) if matrix.item_features else None,
    )


def _packed_features(run: Run, features: Features) -> SparseRows:
    """Features are numbered in the order of their names, so that a fit does not depend on the order of the rows."""
    rows = pa.Table.from_batches(run.batches(features.path(run)))
    names = pc.unique(rows["feature"]).sort()
    ids, columns = np.asarray(rows["id"]), np.asarray(pc.index_in(rows["feature"], names))
    return pack(ids, columns, np.asarray(rows["weight"]), features.ids.count(run, features.side), len(names)).by_user


def _held_out(run: Run, holdout: Holdout) -> HeldOut:
    lists = pa.Table.from_batches(run.batches(holdout.path(run), HELD_OUT_COLUMNS))
    # In a fixed order, so that sums come out the same to the last bit.
    order = pc.sort_indices(lists["user"])[: len(lists) - lists["user"].null_count]
    return HeldOut.from_arrow(lists.take(order))


def _catalog(run: Run, ids: Ids) -> Catalog:
    item_users = np.zeros(ids.count(run, "item"), np.int32)
    for batch in run.batches(ids.path(run), ["item", "index", "partners"]):
        items = batch.filter(batch["item"].is_valid())
        item_users[np.asarray(items["index"])] = items["partners"]
    return Catalog(item_users, ids.count(run, "user"), tuple(run.output(ids).facts["quartiles"]))
