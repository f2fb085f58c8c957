"""The one rule, for scoring and serving, on which users a model can rank items for."""

from recloom_jobs.core.arrays import Factors


def rankable(users: Factors) -> Factors:
    """A vector of zeros scores all items alike, so it counts as unknown."""
    return Factors(users.vectors, users.known & users.vectors.any(axis=1))
