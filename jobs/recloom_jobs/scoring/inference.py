"""The bootstrap and the t-test, over buckets of users."""

import math
from functools import lru_cache
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, stdtr, stdtrit

from recloom_jobs.core.arrays import Float64s

_RESAMPLES = 2000
_RESAMPLES_PER_BATCH = 20  # As float64, this many stay in cache.
_UPPER_QUANTILE = 0.975


class Interval(TypedDict):
    low: float
    high: float


def resampled_totals(sums: Float64s, seed: int) -> Float64s:
    """Totals along the last axis, that of buckets, which becomes an axis of bootstrap resamples."""
    columns = sums.reshape(-1, sums.shape[-1]).T
    draws = _draws(len(columns), seed)
    totals = np.concatenate([batch.astype(np.float64) @ columns for batch in draws])
    return totals.T.reshape(*sums.shape[:-1], _RESAMPLES)


@lru_cache(maxsize=8)
def _draws(buckets: int, seed: int) -> list[NDArray[np.uint8]]:
    """How often each resample draws each bucket. The draws are cached, since all trials of a search need the same."""
    random = np.random.default_rng(seed % 2**64)
    offsets = np.arange(_RESAMPLES_PER_BATCH)[:, None] * buckets

    def batch() -> NDArray[np.uint8]:
        drawn = random.integers(buckets, size=(_RESAMPLES_PER_BATCH, buckets)) + offsets
        return np.bincount(drawn.ravel(), minlength=drawn.size).astype(np.uint8).reshape(drawn.shape)

    return [batch() for _ in range(_RESAMPLES // _RESAMPLES_PER_BATCH)]


def percentile_interval(value: float, resampled: Float64s, buckets: int) -> Interval:
    """The expanded percentile interval: plain percentiles are too narrow for few buckets, as z is beside t."""
    tail = ndtr(-math.sqrt(buckets / (buckets - 1)) * stdtrit(buckets - 1, _UPPER_QUANTILE))
    low, high = np.quantile(resampled[~np.isnan(resampled)], [tail, 1 - tail])
    # Where all resamples agree, rounding could leave the value just outside.
    return {"low": min(float(low), value), "high": max(float(high), value)}


def t_interval(value: float, standard_error: float, observations: int) -> Interval:
    margin = float(stdtrit(observations - 1, _UPPER_QUANTILE)) * standard_error
    return {"low": value - margin, "high": value + margin}


def t_test(value: float, standard_error: float, observations: int) -> float:
    """The two-sided p-value for a true value of 0."""
    if value == 0:
        return 1.0
    if standard_error <= abs(value) * 1e-9:
        # Observations that all agree have no t. The sign test says how likely their agreement is.
        return 0.5 ** (observations - 1)
    return float(2 * stdtr(observations - 1, -abs(value) / standard_error))
