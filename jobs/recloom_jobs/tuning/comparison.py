"""Models that were scored on the same users, side by side."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.scoring.statistics import difference, holm, summarise, summarise_groups
from recloom_jobs.store.store import Note
from recloom_jobs.tuning.advice import describe_gap
from recloom_jobs.tuning.fold_run import BOOTSTRAP_SEED


def estimates(accumulator: MetricAccumulator, metrics: Sequence[str]) -> dict[str, Any]:
    found = summarise(accumulator, BOOTSTRAP_SEED)
    return {metric: found[metric] for metric in metrics}


def describe_metrics(accumulator: MetricAccumulator, metrics: Sequence[str]) -> dict[str, Any]:
    return {"metrics": estimates(accumulator, metrics), **summarise_groups(accumulator, BOOTSTRAP_SEED)}


def compare(
    accumulators: Mapping[str, MetricAccumulator],
    metrics: Sequence[str],
    own: Mapping[str, MetricAccumulator] | None = None,
) -> list[dict[str, Any]]:
    """Every pair of models on every metric that has an interval, with p corrected over all of them.

    Two models that both have an accumulator in `own`, of other held-out lists, are compared by those.
    """

    def paired(a: str, b: str) -> tuple[MetricAccumulator, MetricAccumulator]:
        return (own[a], own[b]) if own and a in own and b in own else (accumulators[a], accumulators[b])

    gaps = [
        (a, b, metric, gap)
        for a, b in itertools.combinations(accumulators, 2)
        for metric in metrics
        if (gap := difference(*paired(a, b), metric, BOOTSTRAP_SEED))
    ]
    corrected = holm([gap["p"] for *_, gap in gaps])
    return [
        {
            "a": a,
            "b": b,
            "metric": metric,
            "difference": gap["value"],
            "interval": gap["interval"],
            "p": p,
            "uncorrectedP": gap["p"],
        }
        for (a, b, metric, gap), p in zip(gaps, corrected, strict=True)
    ]


def on_popularity(name: str, accumulator: MetricAccumulator, popular: MetricAccumulator, metric: str) -> list[Note]:
    gap = difference(accumulator, popular, metric, BOOTSTRAP_SEED)
    if gap is None:
        return []
    interval = gap["interval"]
    if interval["low"] > 0 if Metric.parse(metric).higher_is_better else interval["high"] < 0:
        return []
    message = f"'{name}' does not beat recommending the most popular items: {describe_gap(metric, gap)}."
    return [Note("no-better-than-popularity", message)]
