"""Ranks a subset of the items for each user: their held-out items, with or without listed negatives."""

import numpy as np

from recloom_jobs.core.ragged import best_first_keys, keys, midranks, owners, places
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.scoring.ranking import Ranking, Ranks
from recloom_jobs.scoring.source import ScoreSource, can_score, finite_pairs
from recloom_jobs.scoring.top_k import NO_ITEM


def rank_subset(
    held_out: HeldOut, source: ScoreSource, *, depth: int, with_ranks: bool, exclude_seen: bool, with_negatives: bool
) -> Ranking:
    rows, items, relevant = owners(held_out.item_starts), held_out.items, held_out.relevant
    wanted = np.bincount(rows[relevant], minlength=len(held_out)) > 0
    if with_negatives:
        rows = np.concatenate((rows, owners(held_out.negative_starts)))
        items = np.concatenate((items, held_out.negatives))
        relevant = np.concatenate((relevant, np.zeros(len(held_out.negatives), np.bool_)))

    pair_keys = keys(rows, items)
    kept = np.argsort(pair_keys, kind="stable")
    kept = kept[wanted[rows[kept]]]
    if exclude_seen and len(held_out.seen):
        seen = keys(owners(held_out.seen_starts), held_out.seen)
        kept = kept[seen.take(np.searchsorted(seen, pair_keys[kept]), mode="clip") != pair_keys[kept]]
    rows, items, relevant = rows[kept], items[kept], relevant[kept]

    scored = can_score(source, rows, items)
    scores = np.full(len(items), -np.inf, np.float32)
    scores[scored] = finite_pairs(source, rows[scored], items[scored])
    sort_keys = best_first_keys(rows, scores)
    candidates = np.bincount(rows, minlength=len(held_out))

    # Candidates are in item order, so a stable sort gives a tie to the lower item.
    order, place = np.argsort(sort_keys, kind="stable"), places(rows)
    listed = scored[order] & (place < depth)
    lists = np.full((len(held_out), min(depth, candidates.max(initial=0))), NO_ITEM, np.int32)
    lists[rows[listed], place[listed]] = items[order[listed]]
    return Ranking(lists, Ranks(candidates, midranks(rows, sort_keys)[relevant]) if with_ranks else None)
