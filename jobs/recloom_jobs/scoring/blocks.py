"""Shares the users of a ranking pass among threads."""

from collections.abc import Callable

from recloom_jobs.core.arrays import Int64s
from recloom_jobs.core.kernels import in_parallel
from recloom_jobs.scoring.source import TILE_USERS


def for_each_block(rows: Int64s, threads: int, work: Callable[[Int64s], None]) -> None:
    """Calls `work` on a tile's worth of `rows` at a time. A thread takes the next block as soon as it is free."""
    blocks = iter([rows[start : start + TILE_USERS] for start in range(0, len(rows), TILE_USERS)])

    def drain(_thread: int) -> None:
        for block in blocks:
            work(block)

    in_parallel(threads, drain)
