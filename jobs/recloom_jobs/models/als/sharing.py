"""Shares work among threads so that none waits long for the others."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from recloom_jobs.core.arrays import Int64s
from recloom_jobs.core.kernels import in_parallel

Piece = TypeVar("Piece")

_RUNS_PER_THREAD = 16
# What a row costs before its first entry, counted in entries.
_ROW_COST = 16


def share_out(pieces: Iterable[Piece], threads: int, work: Callable[[Piece], None]) -> None:
    """Each thread takes the next piece whenever it is free."""
    waiting = deque(pieces)

    def drain(_: int) -> None:
        while True:
            try:
                piece = waiting.popleft()
            except IndexError:
                return
            work(piece)

    if waiting:
        in_parallel(min(threads, len(waiting)), drain)


def even_runs(rows: Int64s, indptr: Int64s, threads: int) -> list[Int64s]:
    """Cuts rows into runs of about equal work, several for each thread."""
    if len(rows) == 0:
        return []
    work = np.cumsum(indptr[rows + 1] - indptr[rows] + _ROW_COST)
    cuts = np.searchsorted(work, np.linspace(0, work[-1], _RUNS_PER_THREAD * threads, endpoint=False))
    return [run for run in np.split(rows, cuts) if len(run)]
