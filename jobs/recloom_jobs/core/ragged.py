"""Lists of unequal length, laid end to end: list `r` owns `starts[r]:starts[r + 1]`."""

import numpy as np

from recloom_jobs.core.arrays import Float32s, Float64s, Int32s, Int64s


def owners(starts: Int64s) -> Int64s:
    """The list that each entry belongs to."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def places(rows: Int64s) -> Int64s:
    """Each entry's place within its list, from 0, given its list's number. Those numbers must not fall."""
    sizes = np.bincount(rows)
    return np.arange(len(rows)) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def keys(rows: Int64s, entries: Int32s | Int64s) -> Int64s:
    """Numbers that sort by list, then by entry."""
    return (rows << 33) + entries


def best_first_keys(rows: Int64s, scores: Float32s) -> Int64s:
    """Numbers that sort by list, then by falling score."""
    bits = scores.view(np.int32)
    magnitudes = bits & 0x7FFFFFFF
    return keys(rows, np.where(bits < 0, magnitudes, -magnitudes))


def midranks(rows: Int64s, sort_keys: Int64s) -> Float64s:
    """For each entry, the others of its list that sort before it, with those that tie counting half."""
    _, level, ties = np.unique(sort_keys, return_inverse=True, return_counts=True)
    sizes = np.bincount(rows)
    overall = np.cumsum(ties) - (ties + 1) / 2
    return overall[level] - (np.cumsum(sizes) - sizes)[rows]
