"""How fast a search is, and how near it comes to the exact one."""

import time
from collections.abc import Callable

import numpy as np

from recloom_jobs.core.arrays import Int32s
from recloom_jobs.core.ragged import keys
from recloom_jobs.scoring.top_k import NO_ITEM

_MIN_SECONDS = 0.25
_MIN_PASSES = 2


def timed(search: Callable[[], Int32s]) -> tuple[Int32s, float]:
    """The lists, and the seconds of the quickest pass. The first pass also compiles kernels and pages the files in."""
    seconds: list[float] = []
    while len(seconds) < _MIN_PASSES or sum(seconds[1:]) < _MIN_SECONDS:
        began = time.perf_counter()
        lists = search()
        seconds.append(time.perf_counter() - began)
    return lists, min(seconds)


def overlap(lists: Int32s, exact: Int32s) -> float:
    """The share of all entries of the exact lists that are in the same row's other list."""
    rows = np.arange(len(exact))[:, None]
    wanted = keys(rows, exact)[exact != NO_ITEM]
    return float(np.isin(wanted, keys(rows, lists)).mean()) if len(wanted) else 1.0
