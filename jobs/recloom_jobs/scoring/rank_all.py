"""Ranks the whole catalog for each user."""

import numpy as np

from recloom_jobs.core.arrays import Bools, Float32s, Int32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.core.ragged import owners
from recloom_jobs.scoring.held_out import COLD, HeldOut
from recloom_jobs.scoring.ranking import Ranking, Ranks
from recloom_jobs.scoring.source import TILE_ITEMS, ScoreSource, can_score, diverged, for_each_block
from recloom_jobs.scoring.top_k import top_k


def rank_all(
    held_out: HeldOut, source: ScoreSource, *, depth: int, with_ranks: bool, exclude_seen: bool, threads: int
) -> Ranking:
    """A user's candidates are the training items and their own cold held-out items."""
    wanted = np.bincount(owners(held_out.item_starts)[held_out.relevant], minlength=len(held_out)) > 0
    starts = held_out.seen_starts if exclude_seen else np.zeros_like(held_out.seen_starts)
    if depth:
        lists = top_k(
            source, depth, excluded_starts=starts, excluded=held_out.seen, threads=threads, wanted=wanted
        ).items
    else:
        lists = np.empty((len(held_out), 0), np.int32)
    return Ranking(lists, _ranks(held_out, source, starts, wanted, threads) if with_ranks else None)


def _ranks(held_out: HeldOut, source: ScoreSource, excluded_starts: Int64s, wanted: Bools, threads: int) -> Ranks:
    known = np.array(source.known_items)
    pair_rows = owners(held_out.item_starts)
    cold_counts = np.bincount(pair_rows[held_out.items == COLD], minlength=len(held_out))
    candidates = len(known) - np.diff(excluded_starts) + cold_counts
    excluded_rows = owners(excluded_starts)
    known_excluded = np.bincount(excluded_rows[known[held_out.seen[: len(excluded_rows)]]], minlength=len(held_out))
    known_candidates = np.count_nonzero(known) - known_excluded

    rows, items = pair_rows[held_out.relevant], held_out.items[held_out.relevant]
    midranks = (known_candidates + candidates - 1)[rows] / 2
    scored = can_score(source, rows, items)
    rows, items = rows[scored], items[scored]
    starts = np.searchsorted(rows, np.arange(len(held_out) + 1))
    own_scores = np.empty(len(items), np.float32)
    twice_above = np.zeros(len(items), np.int64)

    def count(block: Int64s) -> None:
        # The items' own scores come from the same tiles as the other candidates'. Computed another way they could
        # round differently, and ties would be lost.
        for first, tile in source.tiles(block):
            if not np.isfinite(tile).all():
                raise diverged()
            _gather_own_scores(tile, first, block, starts, items, own_scores)
        cursors, ends = excluded_starts[block], excluded_starts[block + 1]
        for first, tile in source.tiles(block):
            is_known = known[first : first + TILE_ITEMS]
            tile[:, len(is_known) :] = tile[:, np.flatnonzero(~is_known)] = -np.inf
            _count_above(tile, first, block, held_out.seen, cursors, ends, starts, own_scores, twice_above)

    for_each_block(np.flatnonzero(wanted & source.known_users), threads, count)
    midranks[scored] = (twice_above - 1) / 2  # Each item tied once with itself.
    return Ranks(candidates, midranks)


@kernel
def _gather_own_scores(
    tile: Float32s, first: int, rows: Int64s, starts: Int64s, items: Int32s, own_scores: Float32s
) -> None:
    for tile_row in range(len(rows)):
        for pair in range(starts[rows[tile_row]], starts[rows[tile_row] + 1]):
            if first <= items[pair] < first + TILE_ITEMS:
                own_scores[pair] = tile[tile_row, items[pair] - first]


@kernel
def _count_above(
    tile: Float32s,
    first: int,
    rows: Int64s,
    excluded: Int32s,
    cursors: Int64s,
    ends: Int64s,
    starts: Int64s,
    own_scores: Float32s,
    twice_above: Int64s,
) -> None:
    """Adds to each pair 2 for every candidate in the tile that beats it, and 1 for every one that ties."""
    for tile_row in range(len(rows)):
        scores = tile[tile_row]
        while cursors[tile_row] < ends[tile_row] and excluded[cursors[tile_row]] < first + TILE_ITEMS:
            scores[excluded[cursors[tile_row]] - first] = -np.inf
            cursors[tile_row] += 1
        for pair in range(starts[rows[tile_row]], starts[rows[tile_row] + 1]):
            own = own_scores[pair]
            total = np.int32(0)  # Narrow, so that a vector holds twice as many sums.
            for column in range(TILE_ITEMS):
                total = np.int32(total + np.int32(scores[column] > own) + np.int32(scores[column] >= own))
            twice_above[pair] += total
