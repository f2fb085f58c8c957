"""Whether points that lie together have the same label."""

from typing import Any

import numpy as np

from recloom_jobs.analysis.embedding.layout import directions
from recloom_jobs.arrays import Float64s, Int32s

NEIGHBOURS = 10

_MOST_ASKED = 5000
_DISTANCES_AT_ONCE = 1 << 21


def agreement(plot: Float64s, factors: Float64s, labels: Int32s) -> dict[str, Any] | None:
    """Of labelled points in random order. The first few thousand are asked, each for its neighbours among all."""
    if len(labels) < 2:
        return None
    neighbours = min(NEIGHBOURS, len(labels) - 1)
    sizes = np.bincount(labels)
    return {
        "neighbours": neighbours,
        "plot": _share_alike(plot, labels, neighbours),
        "factors": _share_alike(directions(factors), labels, neighbours),
        # That another point, drawn at random, has the same label.
        "chance": int(sizes @ (sizes - 1)) / (len(labels) * (len(labels) - 1)),
    }


def _share_alike(points: Float64s, labels: Int32s, neighbours: int) -> float:
    asked, at_once = min(len(points), _MOST_ASKED), max(_DISTANCES_AT_ONCE // len(points), 1)
    halves = (points**2).sum(axis=1) / 2
    alike = 0
    for start in range(0, asked, at_once):
        own = np.arange(start, min(start + at_once, asked))
        # In the order of the distances.
        remoteness = halves - points[own] @ points.T
        remoteness[np.arange(len(own)), own] = np.inf
        nearest = np.argpartition(remoteness, neighbours - 1, axis=1)[:, :neighbours]
        alike += int(np.count_nonzero(labels[nearest] == labels[own, None]))
    return alike / (asked * neighbours)
