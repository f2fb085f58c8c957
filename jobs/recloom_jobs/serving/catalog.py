"""The items that lists are drawn from, sent once to each executor."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from recloom_jobs._old import driver_folder, ship
from recloom_jobs.core.arrays import Bools, Factors, Float32s, Int32s
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.runtimes.spark.paths import for_writing
from recloom_jobs.serving.saved import SavedModel
from recloom_jobs.stages.step import Run

_ROWS_PER_BLOCK = 1 << 16


@dataclass(frozen=True)
class ServingCatalog:
    """Every field has an entry for each item index."""

    ids: pa.ChunkedArray
    factors: Factors
    users: Int32s
    allowed: Bools


def ship_shelf(run: Run, model: SavedModel, items: DataFrame, *, unit_length: bool) -> Shared[ServingCatalog]:
    """`items` holds (id, item, allowed). Ids and factors pass through the driver a batch at a time, into files."""
    draft, folder = run.draft(), driver_folder()
    items.orderBy("id").select("item", "allowed").write.parquet(for_writing(draft))
    batches = run.batches(draft)
    first = next(batches)
    with pa.ipc.new_file(str(folder / "items"), first.schema) as writer:
        writer.write(first)
        for batch in batches:
            writer.write(batch)
    listed = pa.ipc.open_file(pa.memory_map(str(folder / "items"))).read_all()

    factors = model.item_factors(folder / "factors")
    if unit_length:
        for start in range(0, len(factors.known), _ROWS_PER_BLOCK):
            block = slice(start, start + _ROWS_PER_BLOCK)
            factors.known[block] = normalise(factors.vectors[block], model.latent_rank)
    shipped = ship(
        run.spark, ServingCatalog(listed["item"], factors, model.item_users(), np.asarray(listed["allowed"]))
    )
    for file in folder.iterdir():
        file.unlink()
    return shipped


def normalise(vectors: Float32s, latent_rank: int) -> Bools:
    """Scales rows to length 1 in place, and tells which had any length. A bias is no likeness, so it is dropped."""
    vectors[:, latent_rank:] = 0
    lengths = np.linalg.norm(vectors.astype(np.float64), axis=1, keepdims=True)
    np.divide(vectors, lengths, out=vectors, where=lengths > 0, casting="same_kind")
    has_length: Bools = lengths[:, 0] > 0
    return has_length
