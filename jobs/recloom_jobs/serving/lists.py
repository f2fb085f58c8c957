"""The task that turns batches of users or items into the rows of their ranked lists."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from recloom_jobs.core.arrays import Factors
from recloom_jobs.core.arrow_lists import factors_from_lists, indptr_of
from recloom_jobs.models.capabilities import FoldsIn
from recloom_jobs.runtimes.relations import Relation, TaskRows
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.scoring.top_k import NO_ITEM, TopLists
from recloom_jobs.serving.catalog import ServingCatalog, normalise
from recloom_jobs.serving.history import weighted
from recloom_jobs.serving.indexes.index import Searcher
from recloom_jobs.serving.indexes.search import complete_top_k
from recloom_jobs.serving.indexes.shared import SharedIndex
from recloom_jobs.serving.queries import Queries
from recloom_jobs.serving.tables import ModelTables

_ENTRIES_PER_BATCH = 2_000_000

Vectors = Callable[[pa.RecordBatch, ServingCatalog], Factors]
"""Gives the vector of each row of a batch."""


def saved_vectors(batch: pa.RecordBatch, catalog: ServingCatalog) -> Factors:
    return factors_from_lists(batch["features"], catalog.factors.vectors.shape[1])


def unit_vectors(latent_rank: int, batch: pa.RecordBatch, catalog: ServingCatalog) -> Factors:
    factors = saved_vectors(batch, catalog)
    return Factors(factors.vectors, normalise(factors.vectors, latent_rank))


def folded_vectors(
    model: FoldsIn, manifest: Mapping[str, Any], batch: pa.RecordBatch, catalog: ServingCatalog
) -> Factors:
    items, values = np.asarray(batch["seen"].flatten()), np.asarray(batch["values"].flatten())
    rows = weighted(indptr_of(batch["seen"]), items, values, manifest, catalog.item_users)
    return model.fold_in(rows, catalog.factors)


@dataclass(frozen=True)
class ListTask:
    catalog: Shared[ServingCatalog]
    vectors: Vectors
    k: int
    exclude_seen: bool
    index: SharedIndex | None

    def over(self, model: ModelTables, queries: Relation) -> Relation:
        """`queries` is one of the relations of `query_rows`."""
        query_type, item_type = model.context.sql.columns(queries)["query_id"], model.id_types["item"]
        schema = f"query_id {query_type}, rank int, item {item_type}, score double, source string"
        return TaskRows(self, schema, queries, sorted_by="query_id", in_parallel=True)

    def __call__(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        catalog, size = self.catalog.open(), max(_ENTRIES_PER_BATCH // self.k, 1)
        searcher = self.index.open() if self.index else None
        for whole in batches:
            for start in range(0, len(whole), size):
                batch = whole.slice(start, size)
                queries = Queries.of(self.vectors(batch, catalog), batch["seen"] if self.exclude_seen else None)
                yield _rows(batch["query_id"], queries, self._lists(queries, catalog, searcher), catalog)

    def _lists(self, queries: Queries, catalog: ServingCatalog, searcher: Searcher | None) -> TopLists:
        items = Factors(catalog.factors.vectors, catalog.factors.known & catalog.allowed)
        lists = queries.exact(items, self.k) if searcher is None else complete_top_k(searcher, queries, items, self.k)
        unknown = ~queries.factors.known
        if unknown.any():
            # Popularity is a factor model of rank 1, in which every query has the vector (1).
            ones = replace(queries, factors=Factors(np.ones((len(unknown), 1), np.float32), unknown))
            counts = catalog.item_users
            popularity = Factors(counts.astype(np.float32)[:, None], catalog.allowed & (counts > 0))
            lists.items[unknown] = ones.exact(popularity, self.k).items[unknown]
        return lists


def _rows(query_ids: pa.Array, queries: Queries, lists: TopLists, catalog: ServingCatalog) -> pa.RecordBatch:
    rows, places = np.nonzero(lists.items != NO_ITEM)
    popular = ~queries.factors.known[rows]
    columns = {
        "query_id": query_ids.take(rows),
        "rank": (places + 1).astype(np.int32),
        "item": catalog.ids.take(lists.items[rows, places]).combine_chunks(),
        "score": pa.array(lists.scores[rows, places].astype(np.float64), mask=popular),
        "source": pa.array(["model", "popular"]).take(popular.astype(np.int8)),
    }
    return pa.record_batch(columns)
