"""The share of a point's nearest neighbours that have its label."""

from typing import Any

import numpy as np

from recloom_jobs.analysis.embedding.neighbours import by_cosine, in_plane
from recloom_jobs.core.arrays import Float64s, Int32s

_NEIGHBOURS = 10


def agreement(plot: Float64s, factors: Float64s, labels: Int32s, threads: int) -> dict[str, Any] | None:
    """Takes the labelled points only."""
    if len(labels) < 2:
        return None
    count = min(_NEIGHBOURS, len(labels) - 1)
    nearest = {"plot": in_plane(plot, count), "factors": by_cosine(factors, count, threads)[0]}
    sizes = np.bincount(labels)
    return {
        "neighbours": count,
        **{space: float((labels[found] == labels[:, None]).mean()) for space, found in nearest.items()},
        # The probability that another point, drawn at random, has the same label.
        "chance": int(sizes @ (sizes - 1)) / (len(labels) * (len(labels) - 1)),
    }
