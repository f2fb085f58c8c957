"""The pairs of items that share the most users, found without listing all pairs.

Items are visited from the most users down, and each is counted against those before it. A pair has no more users than
its rarer item, so the search ends at the first item that cannot beat the last pair kept.
"""

from typing import Any

import numpy as np

from recloom_jobs.core.arrays import Int32s, Int64s
from recloom_jobs.core.kernels import kernel


def top_pairs(edges: Any, top: int, max_per_user: int) -> tuple[list[tuple[int, int, int]], Int64s]:
    """The best pairs as (item, rarer item, users), and how many edges each user lost to the cap on the way.

    If none was lost, the counts are exact. Ties go to the pair whose rarer item has more users, and then the lower id.
    """
    order = np.argsort(-np.bincount(edges.indices, minlength=edges.shape[1]), kind="stable")
    by_item = edges.tocsc()[:, order]
    by_user = by_item.tocsr()
    best, lost = np.zeros((top, 3), np.int64), np.zeros(edges.shape[0], np.int64)
    _search(*_index_arrays(by_item), *_index_arrays(by_user), max_per_user, best, lost)
    return [(int(order[a]), int(order[b]), int(users)) for a, b, users in best if users], lost


def _index_arrays(compressed: Any) -> tuple[Int64s, Int32s]:
    return compressed.indptr.astype(np.int64), compressed.indices.astype(np.int32, copy=False)


@kernel
def _search(
    item_indptr: Int64s, users: Int32s, user_indptr: Int64s, items: Int32s, cap: int, best: Int64s, lost: Int64s
) -> None:
    item_count = len(item_indptr) - 1
    shared, touched = np.zeros(item_count, np.int64), np.zeros(item_count, np.int64)
    visited = np.zeros(len(lost), np.int64)
    for item in range(item_count):
        if item_indptr[item + 1] - item_indptr[item] <= best[-1, 2]:
            return
        partners = 0
        for user in users[item_indptr[item] : item_indptr[item + 1]]:
            if visited[user] == cap:
                lost[user] += 1
                continue
            for other in items[user_indptr[user] : user_indptr[user] + visited[user]]:
                if shared[other] == 0:
                    touched[partners] = other
                    partners += 1
                shared[other] += 1
            visited[user] += 1
        for other in touched[:partners]:
            _insert(best, other, item, shared[other])
            shared[other] = 0


@kernel(inline=True)
def _insert(best: Int64s, a: int, b: int, users: int) -> None:
    """Inserts a pair into the sorted list, above each pair that it beats."""
    for place in range(len(best) - 1, -1, -1):
        if (-users, b, a) > (-best[place, 2], best[place, 1], best[place, 0]):
            return
        if place + 1 < len(best):
            for field in range(3):
                best[place + 1, field] = best[place, field]
        best[place, 0], best[place, 1], best[place, 2] = a, b, users
