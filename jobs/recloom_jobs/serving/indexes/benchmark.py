"""Exact search and the indexes on the same users, one after another in one task, so that their times compare."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from recloom_jobs.core.arrays import Factors, Int32s
from recloom_jobs.core.arrow_lists import factors_from_lists
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.runtimes.spark.explain import carrying_errors
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.scoring.score import score_lists
from recloom_jobs.scoring.source import FactorScores
from recloom_jobs.scoring.statistics import summarise
from recloom_jobs.serving.indexes.measure import overlap, timed
from recloom_jobs.serving.indexes.search import approximate_top_k
from recloom_jobs.serving.indexes.shared import SharedIndex
from recloom_jobs.serving.queries import Queries
from recloom_jobs.tuning.fold_run import BOOTSTRAP_SEED


@dataclass(frozen=True)
class IndexBenchmark:
    """Takes rows of (features, seen), with the held-out columns if there are metrics, and gives one row of JSON."""

    items: Shared[Factors]
    indexes: Mapping[str, SharedIndex]
    k: int
    exclude_seen: bool
    metrics: Sequence[str]
    catalog: Shared[Catalog] | None

    def __call__(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        with carrying_errors():
            figures = self._figures(pa.concat_batches(list(batches)))
        yield pa.record_batch({"figures": [json.dumps(figures)]})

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
        tally = score_lists(HeldOut.from_arrow(users), source, lists, self.catalog.open(), self.metrics)
        found = summarise(tally, BOOTSTRAP_SEED)
        return {metric: found[metric] for metric in self.metrics}
