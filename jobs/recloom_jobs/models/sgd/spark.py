"""The blocks of a stratum, each in a Spark task of its own.

Partition u keeps user stripe u and its d blocks. At each step the item stripes move on by one partition, so only
weights are shuffled, and nothing but sums reaches the driver. An epoch with its loss is one Spark job.
"""

import pickle
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from pyspark import RDD, StorageLevel

from recloom_jobs.core.arrays import Float32s
from recloom_jobs.core.arrow_lists import lists_from_vectors
from recloom_jobs.models.sgd.blocks import SIDES, Block, Problem, Side
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import Relation
from recloom_jobs.runtimes.spark.checkpoints import enable_checkpoints
from recloom_jobs.runtimes.spark.sql import FrameRows, spark_sql

# Spark keeps each step's shuffle files until a checkpoint cuts the lineage.
_STEPS_PER_CHECKPOINT = 16
_ROWS_PER_BATCH = 1 << 16


class Stripe(NamedTuple):
    side: Side
    number: int
    weights: Float32s


Partitioned = RDD[tuple[int, Any]]
"""Stripes or blocks, keyed by their partition."""


class SparkEngine:
    def __init__(self, context: Context, problem: Problem, rows: Relation) -> None:
        enable_checkpoints(context)
        self._problem = problem
        self._rows = spark_sql(context).frame(rows)
        self._context = self._rows.sparkSession.sparkContext
        self._strata = [self._stratum(number) for number in range(problem.stripes)]
        self._steps = 0

    def start(self) -> Partitioned:
        stripes = self._problem.stripes
        return self._partitioned(
            self._context.parallelize(range(stripes), stripes).flatMap(partial(_start, self._problem))
        )

    def run_epoch(self, weights: Partitioned, epoch: int, rate: float) -> Partitioned:
        for stratum in self._strata:
            weights = self._partitioned(
                weights.union(stratum).mapPartitions(partial(_step, self._problem, epoch, rate))
            )
        self._steps += len(self._strata)
        if self._steps >= _STEPS_PER_CHECKPOINT:
            weights.checkpoint()
            self._steps = 0
        return weights

    def sums(self, weights: Partitioned) -> list[tuple[float, float]]:
        replicated = self._partitioned(weights.flatMap(partial(_replicate_items, self._problem)))
        return self._context.union([replicated, *self._strata]).mapPartitions(partial(_sums, self._problem)).collect()

    def factors(self, weights: Partitioned, side: Side) -> Relation:
        batches = weights.flatMap(partial(_pickled_batches, self._problem, side))
        frame = self._rows.sparkSession.createDataFrame(batches, "pickled binary")
        all_ids = frame.mapInArrow(_as_rows, "id int, features array<float>")
        return FrameRows(all_ids.join(self._rows.selectExpr(f"{side} AS id"), "id", "semi"))

    def release(self) -> None:
        for stratum in self._strata:
            stratum.unpersist()

    def _stratum(self, number: int) -> Partitioned:
        stripes = self._problem.stripes

        def pack(pairs: pd.DataFrame) -> pd.DataFrame:
            users, items, values = (pairs[name].to_numpy() for name in ("user", "item", "value"))
            order = np.lexsort((items, users))
            block = Block(
                int(users[0]) % stripes, number, users[order] // stripes, items[order] // stripes, values[order]
            )
            return pd.DataFrame({"stripe": [block.stripe], "block": [pickle.dumps(block)]})

        own = self._rows.where(f"pmod(item - user, {stripes}) = {number}")
        by_stripe = own.selectExpr("user", "item", "value", f"user % {stripes} AS stripe").groupBy("stripe")
        packed = by_stripe.applyInPandas(pack, "stripe int, block binary")
        blocks = packed.rdd.map(lambda row: (row.stripe, pickle.loads(row.block)))
        return self._partitioned(blocks).persist(StorageLevel.MEMORY_AND_DISK)

    def _partitioned(self, keyed: Partitioned) -> Partitioned:
        # A union of RDDs with one partitioner joins them partition by partition, in order, without a shuffle.
        return keyed.partitionBy(self._problem.stripes, int)


def _start(problem: Problem, number: int) -> list[tuple[int, Stripe]]:
    return [(number, Stripe(side, number, problem.start(side, number))) for side in SIDES]


def _step(problem: Problem, epoch: int, rate: float, keyed: Iterable[tuple[int, Any]]) -> list[tuple[int, Stripe]]:
    records = [record for _, record in keyed]
    stripes = {record.side: record for record in records if isinstance(record, Stripe)}
    users, items = stripes["user"], stripes["item"]
    for block in records:
        if isinstance(block, Block):
            problem.descend(block, users.weights, items.weights, epoch, rate)
    return [(users.number, users), ((users.number - 1) % problem.stripes, items)]


def _replicate_items(problem: Problem, keyed: tuple[int, Stripe]) -> list[tuple[int, Stripe]]:
    _, stripe = keyed
    return [keyed] if stripe.side == "user" else [(partition, stripe) for partition in range(problem.stripes)]


def _sums(problem: Problem, keyed: Iterable[tuple[int, Any]]) -> Iterator[tuple[float, float]]:
    weights = {}
    for _, record in keyed:
        if isinstance(record, Stripe):
            weights[record.side, record.number] = record.weights
        else:
            yield problem.sums(record, weights["user", record.stripe], weights["item", problem.item_stripe(record)])


def _pickled_batches(problem: Problem, side: Side, keyed: tuple[int, Stripe]) -> Iterator[tuple[bytes]]:
    _, stripe = keyed
    for first in range(0, len(stripe.weights) if stripe.side == side else 0, _ROWS_PER_BATCH):
        vectors = problem.as_factors(side, stripe.weights[first : first + _ROWS_PER_BATCH])
        ids = np.arange(first, first + len(vectors), dtype=np.int32) * problem.stripes + stripe.number
        yield (pickle.dumps((ids, vectors)),)


def _as_rows(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    for batch in batches:
        for ids, vectors in map(pickle.loads, batch["pickled"].to_pylist()):
            yield pa.record_batch([ids, lists_from_vectors(vectors)], ["id", "features"])
