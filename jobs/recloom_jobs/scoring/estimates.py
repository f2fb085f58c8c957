"""From an accumulator's sums to a metric's value."""

import numpy as np

from recloom_jobs.core.arrays import Float64s, Int64s
from recloom_jobs.core.errors import InputError
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.metrics import Metric


def estimate(metric: Metric, sums: Float64s, totals: Float64s) -> Float64s:
    """The metric for each sample of the buckets in `sums`, given the samples' (numerators, denominators) as `totals`.

    A sample with nothing to divide by is NaN.
    """
    numerators, denominators = totals[0], np.where(totals[1] > 0, totals[1], np.nan)
    if metric.name == "hits":
        # A total is for a fixed number of users, however many a sample happens to hold.
        return np.asarray(numerators * (sums[1].sum() / denominators))
    ratios = np.asarray(numerators / denominators)
    return np.sqrt(ratios) if metric.name == "rmse" else ratios


def value_of_sums(metric: Metric, sums: Float64s) -> float:
    return float(estimate(metric, sums, sums.sum(axis=1)))


def value_of(accumulator: MetricAccumulator, metric: Metric) -> float:
    """The metric over all of the accumulator's users."""
    if not metric.is_error and accumulator.users == 0:
        raise _nothing_to_score(metric, "no user has a relevant held-out item", "Hold out more, or lower relevantFrom.")
    if metric.basis == "exposure":
        assert metric.k is not None
        counts = accumulator.exposure[metric.k]
        return int(np.count_nonzero(counts)) / len(counts) if metric.name == "coverage" else _gini(counts)
    sums = accumulator.overall.sums[str(metric)]
    if sums[1].any():
        return value_of_sums(metric, sums)
    if metric.name == "hitPosition":
        return 1.0
    if metric.is_error:
        cause = "the model knows the user and the item of no held-out pair"
        raise _nothing_to_score(metric, cause, "Use a split that leaves held-out users and items some training rows.")
    if metric.name == "mpr":
        cause = "no relevant item has both a value above 0 and another candidate to be ranked against"
        raise _nothing_to_score(metric, cause, "Rank more candidates, or use auc, which ignores values.")
    raise _nothing_to_score(metric, "every candidate is relevant", "Rank more candidates, or raise relevantFrom.")


def _gini(counts: Int64s) -> float:
    if not counts.any():
        return 1.0
    size = len(counts)
    return float((np.arange(1.0 - size, size, 2) * np.sort(counts)).sum() / (size * float(counts.sum())))


def _nothing_to_score(metric: Metric, cause: str, fix: str) -> InputError:
    return InputError("nothing-to-score", f"{metric} cannot be computed: {cause}.", fix)
