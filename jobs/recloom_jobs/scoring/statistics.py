"""Values, 95% intervals and paired differences from accumulators, as plain JSON."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, TypedDict

import numpy as np

from recloom_jobs.core.arrays import Float64s
from recloom_jobs.scoring.accumulator import Group, MetricAccumulator
from recloom_jobs.scoring.estimates import estimate, value_of, value_of_sums
from recloom_jobs.scoring.inference import Interval, percentile_interval, resampled_totals, t_interval, t_test
from recloom_jobs.scoring.metrics import Metric


class Summary(TypedDict):
    value: float
    interval: Interval | None


class FoldSummary(Summary):
    sd: float


class Difference(TypedDict):
    value: float
    interval: Interval
    p: float


def summarise(accumulator: MetricAccumulator, seed: int) -> dict[str, Summary]:
    """Coverage and gini have no interval, nor has a metric that rests on fewer than two buckets of users."""
    values = {text: value_of(accumulator, Metric.parse(text)) for text in accumulator.metrics}
    summaries = _summarise(accumulator.overall, seed)
    return {text: summaries.get(text, {"value": value, "interval": None}) for text, value in values.items()}


def summarise_groups(accumulator: MetricAccumulator, seed: int) -> dict[str, list[dict[str, Any]]]:
    """The breakdowns. A group lacks the metrics for which it holds nothing, and an empty group is left out."""

    def describe(groups: Sequence[Group]) -> list[dict[str, Any]]:
        described = [{**group.label, "users": group.users, "metrics": _summarise(group, seed)} for group in groups]
        return [group for group in described if group["users"] or group["metrics"]]

    return {
        "byUserActivity": describe(accumulator.by_activity),
        "byItemPopularity": describe(accumulator.by_popularity),
    }


def difference(a: MetricAccumulator, b: MetricAccumulator, metric: str, seed: int) -> Difference | None:
    """a − b for two models scored on the same users; None if either has no interval."""
    parsed = Metric.parse(metric)
    if a.users != b.users:
        raise ValueError(f"Accumulators of {a.users} and {b.users} users cannot be paired.")
    value = value_of(a, parsed) - value_of(b, parsed)
    if min(_filled_buckets(a, metric), _filled_buckets(b, metric)) < 2:
        return None
    sums = np.array([a.overall.sums[metric], b.overall.sums[metric]])
    sums = sums[:, :, sums[:, 1].any(axis=0)]
    buckets = sums.shape[-1]

    def gaps(totals: Float64s) -> Float64s:
        return estimate(parsed, sums[0], totals[0]) - estimate(parsed, sums[1], totals[1])

    # For a mean with one user in each bucket, the jackknife's standard error makes this exactly the paired t-test.
    jackknife_error = float(gaps(_totals_without_each(sums)).std()) * math.sqrt(buckets - 1)
    interval = percentile_interval(value, gaps(resampled_totals(sums, seed)), buckets)
    return {"value": value, "interval": interval, "p": t_test(value, jackknife_error, buckets)}


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction for the number of comparisons, in the order given."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return [min(float(p), 1.0) for p in adjusted]


def summarise_folds(accumulators: Sequence[MetricAccumulator], ratio: float) -> dict[str, FoldSummary]:
    """The mean of two or more folds, with a t interval over their values. `ratio` is as in `_fold_error`."""

    def summary(metric: Metric) -> FoldSummary:
        values = np.array([value_of(accumulator, metric) for accumulator in accumulators])
        mean, interval = float(values.mean()), None
        if all(_filled_buckets(accumulator, str(metric)) for accumulator in accumulators):
            bounds = t_interval(mean, _fold_error(values, ratio), len(values))
            interval = Interval(low=max(bounds["low"], 0.0), high=min(bounds["high"], metric.ceiling))
        return {"value": mean, "sd": float(values.std(ddof=1)), "interval": interval}

    return {text: summary(Metric.parse(text)) for text in accumulators[0].metrics}


def difference_over_folds(
    a: Sequence[MetricAccumulator], b: Sequence[MetricAccumulator], metric: str, ratio: float
) -> Difference | None:
    """The mean of a − b, paired by fold; None if either has no interval."""
    parsed = Metric.parse(metric)
    gaps = np.array([value_of(first, parsed) - value_of(second, parsed) for first, second in zip(a, b, strict=True)])
    if not all(_filled_buckets(accumulator, metric) for accumulator in (*a, *b)):
        return None
    mean, error = float(gaps.mean()), _fold_error(gaps, ratio)
    return {"value": mean, "interval": t_interval(mean, error, len(gaps)), "p": t_test(mean, error, len(gaps))}


def _summarise(group: Group, seed: int) -> dict[str, Summary]:
    filled = {text: sums[:, sums[1] > 0] for text, sums in group.sums.items() if sums[1].any()}
    by_buckets = defaultdict(list)
    for text, sums in filled.items():
        by_buckets[sums.shape[1]].append(text)
    # Metrics with as many buckets share their draws, and so one matrix product.
    totals: dict[str, Float64s] = {}
    for texts in by_buckets.values():
        totals.update(zip(texts, resampled_totals(np.array([filled[text] for text in texts]), seed), strict=True))

    def summary(text: str) -> Summary:
        metric, sums = Metric.parse(text), filled[text]
        value, buckets = value_of_sums(metric, group.sums[text]), sums.shape[1]
        interval = percentile_interval(value, estimate(metric, sums, totals[text]), buckets) if buckets > 1 else None
        return {"value": value, "interval": interval}

    return {text: summary(text) for text in filled}


def _filled_buckets(accumulator: MetricAccumulator, metric: str) -> int:
    return int(np.count_nonzero(accumulator.overall.sums[metric][1])) if metric in accumulator.overall.sums else 0


def _totals_without_each(sums: Float64s) -> Float64s:
    """Adds the sums before and after each bucket. Subtracting a huge bucket from the total would lose the others."""
    totals = np.zeros_like(sums)
    totals[..., 1:] += np.cumsum(sums[..., :-1], axis=-1)
    totals[..., :-1] += np.cumsum(sums[..., :0:-1], axis=-1)[..., ::-1]
    return totals


def _fold_error(values: Float64s, ratio: float) -> float:
    """Folds share training rows, so their values are correlated. This is Nadeau and Bengio's allowance for that.

    `ratio` is a fold's held-out pairs over its training pairs.
    """
    return float(values.std(ddof=1)) * math.sqrt(1 / len(values) + ratio)
