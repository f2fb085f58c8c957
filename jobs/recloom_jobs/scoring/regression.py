"""From a regressor's predictions to the sums that values, intervals and differences are computed from."""

import numpy as np

from recloom_jobs.core.arrays import Float64s
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.runtimes.sql import SqlSession
from recloom_jobs.scoring.accumulator import Group, MetricAccumulator

_BUCKETS = 1024

# A row's bucket depends on no model, so two models' sums pair up.
_SUMS = f"""
    SELECT variant, bucket, sum(error * error) AS squared, sum(abs(error)) AS absolute, count(*) AS rows
    FROM (SELECT variant, pmod(row, {_BUCKETS}) AS bucket, prediction - label AS error FROM predictions)
    GROUP BY variant, bucket
"""


def score_predictions(sql: SqlSession, predictions: Relation) -> list[MetricAccumulator]:
    """An accumulator for each variant, from rows of (variant, row, label, prediction). Variants count from 0."""
    found = sql.collect(query(_SUMS, predictions=predictions))
    sums = np.zeros((max(row["variant"] for row in found) + 1, 3, _BUCKETS))
    for row in found:
        sums[row["variant"], :, row["bucket"]] = row["squared"], row["absolute"], row["rows"]
    return [_accumulator(*variant) for variant in sums]


def _accumulator(squared: Float64s, absolute: Float64s, counts: Float64s) -> MetricAccumulator:
    of_squares, rows = np.array([squared, counts]), int(counts.sum())
    by_metric = {"mae": np.array([absolute, counts]), "mse": of_squares, "rmse": of_squares}
    return MetricAccumulator(tuple(by_metric), Group({}, rows, by_metric), (), (), {}, rows, 0)
