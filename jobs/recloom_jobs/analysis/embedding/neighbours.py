"""Each point's exact nearest neighbours, as a row of indexes that leaves out the point itself."""

import numpy as np
from scipy.spatial import KDTree

from recloom_jobs.core.arrays import Factors, Float32s, Float64s, Int32s
from recloom_jobs.scoring.source import FactorScores
from recloom_jobs.scoring.top_k import top_k


def unit_vectors(vectors: Float64s) -> Float64s:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


def by_cosine(vectors: Float64s, count: int, threads: int) -> tuple[Int32s, Float32s]:
    """Gives the neighbours and their cosines, highest first."""
    unit = Factors(unit_vectors(vectors).astype(np.float32), np.ones(len(vectors), np.bool_))
    starts, own = np.arange(len(vectors) + 1), np.arange(len(vectors), dtype=np.int32)
    lists = top_k(FactorScores(unit, unit), count, excluded_starts=starts, excluded=own, threads=threads)
    return lists.items, lists.scores


def in_plane(points: Float64s, count: int) -> Int32s:
    found = KDTree(points).query(points, count + 1)[1]
    # Among equal points, a point need not come first in its own list, or be in it.
    itself_last = np.argsort(found == np.arange(len(points))[:, None], axis=1, kind="stable")
    return np.asarray(np.take_along_axis(found, itself_last[:, :count], axis=1), np.int32)
