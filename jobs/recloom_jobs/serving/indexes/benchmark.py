"""Exact search and the indexes on the same users, one after another in one task, so that their times compare."""

import json
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from recloom_jobs.core.arrays import Factors, Int32s
from recloom_jobs.core.arrow_lists import factors_from_lists
from recloom_jobs.core.ragged import keys
from recloom_jobs.runtimes.relations import Relation, TaskRows, query
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.scoring.score import score_lists
from recloom_jobs.scoring.source import FactorScores
from recloom_jobs.scoring.statistics import summarise
from recloom_jobs.scoring.top_k import NO_ITEM
from recloom_jobs.serving.indexes.search import approximate_top_k
from recloom_jobs.serving.indexes.shared import SharedIndex
from recloom_jobs.serving.queries import Queries
from recloom_jobs.serving.tables import ModelTables

_MIN_SECONDS = 0.25
_MIN_PASSES = 2

_FITTED_USERS = "SELECT id AS user, features, seen FROM factors JOIN others USING (id)"

_EVALUATED_USERS = """
    SELECT * FROM others LEFT JOIN (SELECT id AS user, features FROM factors) USING (user)
    WHERE user IS NOT NULL AND array_contains(relevant, true)
"""


@dataclass(frozen=True)
class IndexBenchmark:
    items: Shared[Factors]
    indexes: Mapping[str, SharedIndex]
    k: int
    exclude_seen: bool
    metrics: Sequence[str]
    catalog: Shared[Catalog] | None
    bootstrap_seed: int

    def run(self, model: ModelTables, held_out: Relation | None, sample: int) -> dict[str, Any]:
        """On a sample of the users in a holdout's rows, or else of the model's."""
        sql, others = (_EVALUATED_USERS, held_out) if held_out else (_FITTED_USERS, model.part("seenItems"))
        sql = f"SELECT * FROM ({sql}) ORDER BY xxhash64(user), user LIMIT {sample}"
        users = query(sql, factors=model.factors("user"), others=others)
        [row] = model.context.sql.collect(TaskRows(self._task, "figures string", users, sorted_by="user"))
        return dict(json.loads(row["figures"]))

    def _task(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        yield pa.record_batch({"figures": [json.dumps(self._figures(pa.concat_batches(list(batches))))]})

    def _figures(self, users: pa.RecordBatch) -> dict[str, Any]:
        items = self.items.open()
        factors = factors_from_lists(users["features"], items.vectors.shape[1])
        queries = Queries.of(factors, users["seen"] if self.exclude_seen else None)

        def describe(lists: Int32s, seconds: float) -> dict[str, Any]:
            speed = np.count_nonzero(queries.factors.known) / seconds
            return {"queriesPerSecond": speed, "metrics": self._metrics(users, FactorScores(factors, items), lists)}

        exact, exact_seconds = timed(lambda: queries.exact(items, self.k).items)
        found = {}
        for name, index in self.indexes.items():
            lists, seconds = timed(partial(approximate_top_k, index.open(), queries, items.known, self.k))
            against_exact = {"speedup": exact_seconds / seconds, "overlap": overlap(lists, exact)}
            found[name] = {**describe(lists, seconds), **against_exact}
        return {"users": len(users), "exact": describe(exact, exact_seconds), "indexes": found}

    def _metrics(self, users: pa.RecordBatch, source: FactorScores, lists: Int32s) -> dict[str, Any]:
        if self.catalog is None:
            return {}
        accumulator = score_lists(HeldOut.from_arrow(users), source, lists, self.catalog.open(), self.metrics)
        found = summarise(accumulator, self.bootstrap_seed)
        return {metric: found[metric] for metric in self.metrics}


def timed(search: Callable[[], Int32s]) -> tuple[Int32s, float]:
    """The lists, and the seconds of the quickest pass. The first pass also compiles kernels and pages the files in."""
    seconds: list[float] = []
    while len(seconds) < _MIN_PASSES or sum(seconds[1:]) < _MIN_SECONDS:
        began = time.perf_counter()
        lists = search()
        seconds.append(time.perf_counter() - began)
    return lists, min(seconds)


def overlap(lists: Int32s, exact: Int32s) -> float:
    """The share of all entries of the exact lists that are in the same row's other list."""
    rows = np.arange(len(exact))[:, None]
    wanted = keys(rows, exact)[exact != NO_ITEM]
    return float(np.isin(wanted, keys(rows, lists)).mean()) if len(wanted) else 1.0
