"""What the report says of each column."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from recloom_jobs.analysis.profile.distributions import Distribution, distributions
from recloom_jobs.analysis.profile.value_counts import ROW, Column, value_counts
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.runtimes.sql import Row, SqlSession

_EXTREMES = 5
_MAX_TEXT_LENGTH = 200

_TOTALS = """
    SELECT column, count_if(valid) AS `distinct`,
      sum(if(number IS NULL AND text IS NULL, count, 0)) AS nulls,
      sum(if(isnan(number), count, 0)) AS nans,
      sum(if(abs(number) = double('inf'), count, 0)) AS infinities
    FROM counts GROUP BY column
"""

# Spark keeps only the first few rows of each partition for this, so it does not sort a column in one task.
_FIRST = f"""
    SELECT '{{list}}' AS list, column, position, number, left(text, {_MAX_TEXT_LENGTH}) AS text, count
    FROM (SELECT *, row_number() OVER (PARTITION BY column ORDER BY {{order}}) AS position FROM {{rows}})
    WHERE position <= {{length}}
"""


def describe_columns(sql: SqlSession, rows: Relation, columns: list[Column], top: int) -> tuple[int, dict[str, Any]]:
    """The number of rows, and each column's profile by name."""
    with sql.cached(value_counts(rows, columns)) as counts:
        numbers = counts.where("valid AND number IS NOT NULL")
        totals = {row["column"]: row for row in sql.collect(query(_TOTALS, counts=counts))}
        lists = _lists(sql, counts.where("valid"), numbers, top)
        times = [index for index, column in enumerate(columns) if column.kind == "time"]
        found = distributions(sql, numbers, times) if any(each.kind != "category" for each in columns) else {}
    return totals.get(ROW, {}).get("nulls", 0), {
        column.name: _describe(column, totals.get(index, {}), lists[index], found.get(index))
        for index, column in enumerate(columns)
    }


def _lists(sql: SqlSession, values: Relation, numbers: Relation, top: int) -> dict[int, dict[str, list[Row]]]:
    """Each column's most frequent, lowest and highest values."""
    queries = [
        _FIRST.format(list="top", rows="valid", order="count DESC, number, text", length=top),
        _FIRST.format(list="low", rows="numbers", order="number, text", length=_EXTREMES),
        _FIRST.format(list="high", rows="numbers", order="number DESC, text", length=_EXTREMES),
    ]
    lists: dict[int, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    found = sql.collect(query("UNION ALL".join(queries), valid=values, numbers=numbers))
    for row in sorted(found, key=lambda row: row["position"]):
        lists[row["column"]][row["list"]].append(row)
    return lists


def _describe(
    column: Column, totals: dict[str, int], lists: dict[str, list[Row]], distribution: Distribution | None
) -> dict[str, Any]:
    counts = ["nulls", "distinct", *(["nans", "infinities"] if column.kind == "number" else [])]
    described = {"kind": column.kind, "type": column.type, **{name: totals.get(name, 0) for name in counts}}
    if column.kind == "category":
        return {**described, "top": [{"value": row["text"], "count": row["count"]} for row in lists["top"]]}

    shown: Callable[[float], object] = _iso if column.kind == "time" else float

    def frequencies(rows: list[Row]) -> list[dict[str, Any]]:
        return [{"value": shown(row["number"]), "count": row["count"]} for row in rows]

    if distribution is None:
        return {**described, "top": [], "distribution": None}
    first, last = distribution.inliers
    low = frequencies([row for row in lists["low"] if row["number"] < first])
    high = frequencies([row for row in lists["high"] if row["number"] > last])
    figures = {
        **({"mean": distribution.mean, "sd": distribution.sd} if column.kind == "number" else {}),
        "quantiles": {name: shown(value) for name, value in distribution.quantiles.items()},
        "histogram": [{"from": shown(a), "to": shown(b), "count": count} for a, b, count in distribution.bins],
        "outliers": {
            "low": {"count": distribution.below, "extremes": low},
            "high": {"count": distribution.above, "extremes": high},
        },
    }
    return {**described, "top": frequencies(lists["top"]), "distribution": figures}


def _iso(microseconds: float) -> str:
    time = np.datetime64(int(microseconds), "us")
    return str(np.datetime_as_string(time, unit="us" if microseconds % 1000 else "ms", timezone="UTC"))
