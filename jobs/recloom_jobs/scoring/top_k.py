"""Each user's best items, picked from each tile of scores while it is still in cache.

A user has a pool with room for 2k entries, and a floor that a score must beat to enter. A full pool is cut back to its
best k, which raises the floor. An entry is one integer, the score's level and then the item's complement, so the
greater entry is the higher score or, in a tie, the lower item.
"""

from dataclasses import dataclass

import numpy as np

from recloom_jobs.core.arrays import Bools, Float32s, Int32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.scoring.blocks import for_each_block
from recloom_jobs.scoring.lanes import INFINITY, LANES, MAGNITUDE, lanes_above, lowest_lane
from recloom_jobs.scoring.source import TILE_ITEMS, ScoreSource, diverged

NO_ITEM = -1
_ITEM_BITS = 0xFFFFFFFF
_VACANT = -INFINITY << 32  # Reads as NO_ITEM with a score of −∞.


@dataclass(frozen=True)
class TopLists:
    """A row for each user, best first. A short list ends in `NO_ITEM`, with a score of −∞."""

    items: Int32s
    scores: Float32s


def top_k(
    source: ScoreSource, k: int, *, excluded_starts: Int64s, excluded: Int32s, threads: int, wanted: Bools | None = None
) -> TopLists:
    """The best min(k, items) known items for each known user, or only for those `wanted`. Lower items win ties.

    Row `r` is never given `excluded[excluded_starts[r]:excluded_starts[r + 1]]`, which must rise.
    """
    known = np.array(source.known_items)
    k = min(k, len(known))
    shape = (len(source.known_users), k)
    lists = TopLists(np.full(shape, NO_ITEM, np.int32), np.full(shape, -np.inf, np.float32))

    def rank(rows: Int64s) -> None:
        pools = np.full((len(rows), 2 * k), _VACANT)
        sizes = np.zeros(len(rows), np.int64)
        floors = np.full(len(rows), -INFINITY)
        cursors, ends = excluded_starts[rows], excluded_starts[rows + 1]
        for first, tile in source.tiles(rows):
            if not _admit(tile.view(np.int32), first, known, excluded, cursors, ends, pools, sizes, floors):
                raise diverged()
        # What earlier cuts left behind in a pool is below its best k, so it does no harm.
        pools.sort(axis=1)
        best = pools[:, : k - 1 : -1]
        levels = (best >> 32).astype(np.int32)
        lists.items[rows] = ~best.astype(np.int32)
        lists.scores[rows] = np.copysign(np.abs(levels).view(np.float32), levels, dtype=np.float32)

    for_each_block(np.flatnonzero(source.known_users if wanted is None else source.known_users & wanted), threads, rank)
    return lists


@kernel
def _admit(
    bits: Int32s,
    first: int,
    known: Bools,
    excluded: Int32s,
    cursors: Int64s,
    ends: Int64s,
    pools: Int64s,
    sizes: Int64s,
    floors: Int64s,
) -> bool:
    """Adds a tile's contenders to the pools. False if a score is not finite."""
    k = pools.shape[1] // 2
    for row in range(len(bits)):
        size, floor, cursor, end = sizes[row], floors[row], cursors[row], ends[row]
        for start in range(0, TILE_ITEMS, LANES):
            mask = lanes_above(bits, row * TILE_ITEMS + start, floor)
            while mask:
                column = start + lowest_lane(mask)
                mask &= mask - 1
                magnitude = bits[row, column] & MAGNITUDE
                if magnitude >= INFINITY:
                    return False
                item = first + column
                while cursor < end and excluded[cursor] < item:
                    cursor += 1
                if item >= len(known) or not known[item] or (cursor < end and excluded[cursor] == item):
                    continue
                level = -magnitude if bits[row, column] < 0 else magnitude
                pools[row, size] = (level << 32) | (_ITEM_BITS - item)
                size += 1
                if size == 2 * k:
                    size, floor = k, _cut(pools[row], k) >> 32
        sizes[row], floors[row], cursors[row] = size, floor, cursor
    return True


@kernel
def _cut(pool: Int64s, k: int) -> int:
    """Moves the k greatest entries to the front, and returns the least of them: quickselect without branches."""
    low, high = 0, len(pool) - 1
    while low < high:
        # An arbitrary pivot, since pools are partly sorted by earlier cuts.
        chosen = low + (pool[low] * 0x9E3779B1 >> 16 & MAGNITUDE) % (high - low + 1)
        pivot = pool[chosen]
        pool[chosen] = pool[high]
        split = low
        for index in range(low, high):
            entry = pool[index]
            pool[index] = pool[split]
            pool[split] = entry
            split += entry > pivot
        pool[high] = pool[split]
        pool[split] = pivot
        if split >= k - 1:
            high = split - 1
        if split <= k - 1:
            low = split + 1
    least: int = pool[k - 1]
    return least
