"""Each user's best items, picked from each tile of scores while it is still in cache.

A user has a buffer of 2k entries, and a threshold that a score must beat to enter. A full buffer is cut back to its
best k, which raises the threshold. An entry is one integer, the score's key and then the item's complement, so the
greater entry is the higher score or, in a tie, the lower item.
"""

from dataclasses import dataclass

import numpy as np

from recloom_jobs.core.arrays import Bools, Float32s, Int32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.scoring.simd import INFINITY, MAGNITUDE, SIMD_WIDTH, lowest_set_bit, mask_above
from recloom_jobs.scoring.source import TILE_ITEMS, ScoreSource, diverged, for_each_block

NO_ITEM = -1
_ITEM_BITS = 0xFFFFFFFF
_EMPTY = -INFINITY << 32  # Reads as NO_ITEM with a score of −∞.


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
        buffers = np.full((len(rows), 2 * k), _EMPTY)
        sizes = np.zeros(len(rows), np.int64)
        thresholds = np.full(len(rows), -INFINITY)
        cursors, ends = excluded_starts[rows], excluded_starts[rows + 1]
        for first, tile in source.tiles(rows):
            if not _collect(tile.view(np.int32), first, known, excluded, cursors, ends, buffers, sizes, thresholds):
                raise diverged()
        # What earlier cuts left behind in a buffer is below its best k, so it does no harm.
        buffers.sort(axis=1)
        best = buffers[:, : k - 1 : -1]
        keys = (best >> 32).astype(np.int32)
        lists.items[rows] = ~best.astype(np.int32)
        lists.scores[rows] = np.copysign(np.abs(keys).view(np.float32), keys, dtype=np.float32)

    for_each_block(np.flatnonzero(source.known_users if wanted is None else source.known_users & wanted), threads, rank)
    return lists


@kernel
def _collect(
    bits: Int32s,
    first: int,
    known: Bools,
    excluded: Int32s,
    cursors: Int64s,
    ends: Int64s,
    buffers: Int64s,
    sizes: Int64s,
    thresholds: Int64s,
) -> bool:
    """Adds a tile's candidates to the buffers. False if a score is not finite."""
    k = buffers.shape[1] // 2
    for row in range(len(bits)):
        size, threshold, cursor, end = sizes[row], thresholds[row], cursors[row], ends[row]
        for start in range(0, TILE_ITEMS, SIMD_WIDTH):
            mask = mask_above(bits, row * TILE_ITEMS + start, threshold)
            while mask:
                column = start + lowest_set_bit(mask)
                mask &= mask - 1
                magnitude = bits[row, column] & MAGNITUDE
                if magnitude >= INFINITY:
                    return False
                item = first + column
                while cursor < end and excluded[cursor] < item:
                    cursor += 1
                if item >= len(known) or not known[item] or (cursor < end and excluded[cursor] == item):
                    continue
                key = -magnitude if bits[row, column] < 0 else magnitude
                buffers[row, size] = (key << 32) | (_ITEM_BITS - item)
                size += 1
                if size == 2 * k:
                    size, threshold = k, _quickselect(buffers[row], k) >> 32
        sizes[row], thresholds[row], cursors[row] = size, threshold, cursor
    return True


@kernel
def _quickselect(buffer: Int64s, k: int) -> int:
    """Moves the k greatest entries to the front, and returns the least of them: quickselect without branches."""
    low, high = 0, len(buffer) - 1
    while low < high:
        # The pivot is pseudo-random, since buffers are partly sorted by earlier cuts.
        chosen = low + (buffer[low] * 0x9E3779B1 >> 16 & MAGNITUDE) % (high - low + 1)
        pivot = buffer[chosen]
        buffer[chosen] = buffer[high]
        split = low
        for index in range(low, high):
            entry = buffer[index]
            buffer[index] = buffer[split]
            buffer[split] = entry
            split += entry > pivot
        buffer[high] = buffer[split]
        buffer[split] = pivot
        if split >= k - 1:
            high = split - 1
        if split <= k - 1:
            low = split + 1
    least: int = buffer[k - 1]
    return least
