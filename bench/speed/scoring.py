"""Top lists and their metrics, with the same factors on both sides."""

import json
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.ml.recommendation import ALSModel

from recloom_jobs.core.arrays import Float32s
from recloom_jobs.models.model import FittedFactors
from speed import script
from speed.figure import Figure, timed
from speed.in_memory import ALS, load
from speed.scale import Scale

_PRODUCT_RANK = 128
# Shapes in which to try the bare product, as (users, items) a call. The fastest counts.
_PRODUCT_SHAPES = [(512, 1024), (1024, 4096), (4096, 1024), (1024, 1 << 30)]


def measure(scale: Scale) -> Iterator[Figure]:
    data = scale.long_tail()
    rows, spark = load(data), script.start_spark()
    held_out = rows.held_out()
    relevant = script.relevant_items(script.read(spark, str(data.train)), script.read(spark, str(data.held_out)))
    for rank in scale.ranks:
        fit = rows.fit(replace(ALS, rank=rank))
        with tempfile.TemporaryDirectory() as folder:
            model = _for_mllib(fit, Path(folder))
            # This fills the caches and warms the JVM, and loads the kernels.
            script.score(model, relevant.where("user % 100 = 0"), 100)
            rows.metrics(fit, held_out.block(0, 10), ["ndcg@100"])
            for k in (100, 500):
                names = [f"{name}@{k}" for name in ("ndcg", "precision", "mapAll")]
                seconds, ours = timed(partial(rows.metrics, fit, held_out, names), scale.repeats)
                baseline, theirs = timed(partial(script.score, model, relevant, k))
                what = f"rank {rank}, top {k}"
                yield Figure(what, seconds, "MLlib", baseline, times_faster=25, ndcg=(ours[0], theirs["ndcg"]))
                if rank == _PRODUCT_RANK:
                    sides = fit.users.vectors[held_out.user], fit.items.vectors[fit.items.known]
                    bare = min(timed(partial(_multiply, *sides, shape), scale.repeats)[0] for shape in _PRODUCT_SHAPES)
                    yield Figure(what, seconds, "the bare product", bare, times_as_long=2)


def _multiply(users: Float32s, items: Float32s, shape: tuple[int, int]) -> None:
    room = np.empty(shape[0] * min(shape[1], len(items)), np.float32)
    for top in range(0, len(users), shape[0]):
        for left in range(0, len(items), shape[1]):
            some, others = users[top : top + shape[0]], items[left : left + shape[1]]
            np.matmul(some, others.T, out=room[: len(some) * len(others)].reshape(len(some), -1))


def _for_mllib(fit: FittedFactors, folder: Path) -> ALSModel:
    """Cached, in a partition for each core, as MLlib's own fit leaves them."""
    rank = fit.users.vectors.shape[1]
    for name, side in (("userFactors", fit.users), ("itemFactors", fit.items)):
        (folder / name).mkdir()
        for part, ids in enumerate(np.array_split(np.flatnonzero(side.known).astype(np.int32), script.CORES)):
            pq.write_table(
                pa.table({"id": ids, "features": list(side.vectors[ids])}), folder / name / f"{part}.parquet"
            )
    columns = {"userCol": "user", "itemCol": "item"}
    metadata = {"class": "org.apache.spark.ml.recommendation.ALSModel", "timestamp": 0, "sparkVersion": "3.5.0"}
    (folder / "metadata").mkdir()
    (folder / "metadata" / "part-00000").write_text(
        json.dumps({**metadata, "uid": "als", "paramMap": columns, "defaultParamMap": {}, "rank": rank})
    )
    model = ALSModel.load(str(folder))
    model.userFactors.cache()
    model.itemFactors.cache()
    return model
