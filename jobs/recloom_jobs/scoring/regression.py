"""From predictions to the tallies that values, intervals and differences are worked out from."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from recloom_jobs.scoring.accumulator import Group, MetricAccumulator

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_BUCKETS = 1024


def tally_errors(predictions: DataFrame) -> list[MetricAccumulator]:
    """A tally for each variant, from rows of (variant, row, label, prediction). Variants count from 0.

    A row's bucket depends on no model, so two models' tallies pair up.
    """
    from pyspark.sql.functions import expr

    errors = predictions.selectExpr("variant", f"pmod(row, {_BUCKETS}) AS bucket", "prediction - label AS error")
    totals = errors.groupBy("variant", "bucket").agg(*map(expr, ["sum(error * error)", "sum(abs(error))", "count(*)"]))
    found = totals.collect()
    sums = np.zeros((max(total.variant for total in found) + 1, 3, _BUCKETS))
    for variant, bucket, *figures in found:
        sums[variant, :, bucket] = figures

    def tally(squared: np.ndarray, absolute: np.ndarray, counts: np.ndarray) -> MetricAccumulator:
        of_squares, rows = np.array([squared, counts]), int(counts.sum())
        by_metric = {"mae": np.array([absolute, counts]), "mse": of_squares, "rmse": of_squares}
        return MetricAccumulator(tuple(by_metric), Group({}, rows, by_metric), (), (), {}, rows, 0)

    return [tally(*variant) for variant in sums]
