"""What a task does: from a batch of users or items to the rows of their lists."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from recloom_jobs.core.arrays import Factors
from recloom_jobs.core.arrow_lists import factors_from_lists, indptr_of
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.runtimes.spark.explain import carrying_errors
from recloom_jobs.scoring.top_k import NO_ITEM, TopLists
from recloom_jobs.serving.catalog import ServingCatalog, normalise
from recloom_jobs.serving.history import objective_of, weighed
from recloom_jobs.serving.queries import Queries

if TYPE_CHECKING:
    from recloom_jobs.serving.indexes.index import Searcher
    from recloom_jobs.serving.indexes.shared import SharedIndex

_ENTRIES_PER_BATCH = 2_000_000

Vectors = Callable[[pa.RecordBatch, ServingCatalog], Factors]
"""Gives the vector of each row of a batch."""


def saved_vectors(batch: pa.RecordBatch, shelf: ServingCatalog) -> Factors:
    return factors_from_lists(batch["features"], shelf.factors.vectors.shape[1])


def unit_vectors(latent_rank: int, batch: pa.RecordBatch, shelf: ServingCatalog) -> Factors:
    factors = saved_vectors(batch, shelf)
    return Factors(factors.vectors, normalise(factors.vectors, latent_rank))


def folded_vectors(manifest: dict[str, Any], batch: pa.RecordBatch, shelf: ServingCatalog) -> Factors:
    from recloom_jobs.models.als.half_step import half_step
    from recloom_jobs.models.als.objective import Objective

    items, values = np.asarray(batch["seen"].flatten()), np.asarray(batch["values"].flatten())
    rows = weighed(indptr_of(batch["seen"]), items, values, manifest, shelf.users)
    return half_step(rows, shelf.factors, Objective(**objective_of(manifest)))


@dataclass(frozen=True)
class Lister:
    """Takes batches of (owner, seen) and whatever `vectors` reads; gives (owner, rank, listed, score, source)."""

    shelf: Shared[ServingCatalog]
    vectors: Vectors
    k: int
    exclude_seen: bool
    index: SharedIndex | None

    def __call__(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        shelf, size = self.shelf.open(), max(_ENTRIES_PER_BATCH // self.k, 1)
        searcher = self.index.open() if self.index else None
        with carrying_errors():
            for whole in batches:
                for start in range(0, len(whole), size):
                    batch = whole.slice(start, size)
                    queries = Queries.of(self.vectors(batch, shelf), batch["seen"] if self.exclude_seen else None)
                    yield _rows(batch["owner"], queries, self._lists(queries, shelf, searcher), shelf)

    def _lists(self, queries: Queries, shelf: ServingCatalog, searcher: Searcher | None) -> TopLists:
        offered = Factors(shelf.factors.vectors, shelf.factors.known & shelf.allowed)
        if searcher is None:
            lists = queries.exact(offered, self.k)
        else:
            from recloom_jobs.serving.indexes.search import complete_top_k

            lists = complete_top_k(searcher, queries, offered, self.k)
        unknown = ~queries.factors.known
        if unknown.any():
            # Popularity is a model of rank 1.
            alike = replace(queries, factors=Factors(np.ones((len(unknown), 1), np.float32), unknown))
            chart = Factors(shelf.users.astype(np.float32)[:, None], shelf.allowed & (shelf.users > 0))
            lists.items[unknown] = alike.exact(chart, self.k).items[unknown]
        return lists


def _rows(owners: pa.Array, queries: Queries, lists: TopLists, shelf: ServingCatalog) -> pa.RecordBatch:
    rows, places = np.nonzero(lists.items != NO_ITEM)
    popular = ~queries.factors.known[rows]
    columns = {
        "owner": owners.take(rows),
        "rank": (places + 1).astype(np.int32),
        "listed": shelf.ids.take(lists.items[rows, places]).combine_chunks(),
        "score": pa.array(lists.scores[rows, places].astype(np.float64), mask=popular),
        "source": pa.array(["model", "popular"]).take(popular.astype(np.int8)),
    }
    return pa.record_batch(columns)
