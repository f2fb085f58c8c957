"""Top lists from an index, under the same rules as exact ones."""

import numpy as np

from recloom_jobs.core.arrays import Bools, Factors, Int32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.core.ragged import best_first_keys
from recloom_jobs.scoring.source import FactorScores, finite_pairs
from recloom_jobs.scoring.top_k import NO_ITEM, TopLists
from recloom_jobs.serving.indexes.index import Searcher
from recloom_jobs.serving.queries import Queries

# Queries are searched in groups of one depth, each this much deeper than the last.
_DEPTH_STEP = 1.15


def approximate_top_k(searcher: Searcher, queries: Queries, eligible: Bools, k: int) -> Int32s:
    """Each query asks for enough items to have k left once its excluded ones are gone. A list may still be short."""
    k = min(k, len(eligible))
    lists = np.full((len(queries.factors.known), k), NO_ITEM, np.int32)
    steps = np.ceil(np.log1p(np.diff(queries.excluded_indptr) / k) / np.log(_DEPTH_STEP))
    depths = np.minimum(np.ceil(k * _DEPTH_STEP**steps), len(eligible)).astype(np.int64)
    eligible = np.array(eligible)
    for depth in np.unique(depths[queries.factors.known]).tolist():
        rows = np.flatnonzero(queries.factors.known & (depths == depth))
        found = searcher(queries.factors.vectors[rows], depth)
        _keep_first(found, rows, queries.excluded_indptr, queries.excluded, eligible, lists)
    return lists


def complete_top_k(searcher: Searcher, queries: Queries, items: Factors, k: int) -> TopLists:
    """With the model's own scores, and by exact search wherever the index leaves a list short."""
    found = approximate_top_k(searcher, queries, items.known, k)
    full = found[:, -1] != NO_ITEM
    lists = queries.exact(items, k, wanted=~full)
    rows, chosen = np.repeat(np.flatnonzero(full), found.shape[1]), found[full].ravel()
    scores = finite_pairs(FactorScores(queries.factors, items), rows, chosen)
    order = np.lexsort((chosen, best_first_keys(rows, scores))).reshape(-1, found.shape[1])
    lists.items[full], lists.scores[full] = chosen[order], scores[order]
    return lists


@kernel
def _keep_first(found: Int32s, rows: Int64s, indptr: Int64s, excluded: Int32s, eligible: Bools, lists: Int32s) -> None:
    """Fills each row's list with the first items found that are eligible and not excluded for it."""
    excluded_for = np.full(len(eligible), -1, np.int32)
    for line, row in enumerate(rows):
        for entry in range(indptr[row], indptr[row + 1]):
            excluded_for[excluded[entry]] = line
        size = 0
        for item in found[line]:
            if item >= 0 and eligible[item] and excluded_for[item] != line and size < lists.shape[1]:
                lists[row, size] = item
                size += 1
