"""The items that lists are drawn from. They pass through the driver a batch at a time, into files that workers map."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa

from recloom_jobs.core.arrays import Bools, Factors, Float32s, Int32s
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.executor import Executor
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.runtimes.shared import Shared, share
from recloom_jobs.serving.saved import SavedModel
from recloom_jobs.serving.tables import ModelTables
from recloom_jobs.store.parquet import ROWS_PER_BATCH


@dataclass(frozen=True)
class ServingCatalog:
    """Every field has an entry for each item index."""

    ids: pa.ChunkedArray
    factors: Factors
    item_users: Int32s
    allowed: Bools


def share_catalog(
    model: ModelTables, allow: Relation | None, deny: Relation | None, *, unit_length: bool
) -> Shared[ServingCatalog]:
    context, saved = model.context, model.saved
    with TemporaryDirectory(dir=context.executor.new_folder()) as folder:
        table = _mapped_table(context, _items(model, allow, deny), Path(folder, "items"))
        factors = saved.item_factors(Path(folder, "factors"))
        if unit_length:
            for start in range(0, len(factors.known), ROWS_PER_BATCH):
                block = slice(start, start + ROWS_PER_BATCH)
                factors.known[block] = normalise(factors.vectors[block], saved.latent_rank)
        catalog = ServingCatalog(table["item"], factors, saved.item_users(), np.asarray(table["allowed"]))
        return share(context.executor, catalog)


def share_item_factors(executor: Executor, model: SavedModel) -> Shared[Factors]:
    with TemporaryDirectory(dir=executor.new_folder()) as folder:
        return share(executor, model.item_factors(Path(folder, "factors")))


def normalise(vectors: Float32s, latent_rank: int) -> Bools:
    """Scales rows to length 1 in place, and tells which had any length."""
    # Zero the bias columns, so that cosine similarity uses only latent factors.
    vectors[:, latent_rank:] = 0
    lengths = np.linalg.norm(vectors.astype(np.float64), axis=1, keepdims=True)
    np.divide(vectors, lengths, out=vectors, where=lengths > 0, casting="same_kind")
    has_length: Bools = lengths[:, 0] > 0
    return has_length


def _items(model: ModelTables, allow: Relation | None, deny: Relation | None) -> Relation:
    """(item, allowed), in the order of the indexes."""
    inputs, joins, allowed = {"ids": model.ids("item")}, "", "true"
    for name, table, test in (("allow", allow, "NOT NULL"), ("deny", deny, "NULL")):
        if table is not None:
            inputs[name] = table.select(model.typed_id("item"))
            joins += f" LEFT JOIN (SELECT DISTINCT item, true AS in_{name} FROM {name}) USING (item)"
            allowed += f" AND in_{name} IS {test}"
    return query(f"SELECT item, {allowed} AS allowed FROM ids{joins} ORDER BY id", **inputs)


def _mapped_table(context: Context, rows: Relation, file: Path) -> pa.Table:
    batches = context.batches(context.to_draft(rows))
    first = next(batches)
    with pa.ipc.new_file(str(file), first.schema) as writer:
        writer.write(first)
        for batch in batches:
            writer.write(batch)
    return pa.ipc.open_file(pa.memory_map(str(file))).read_all()
