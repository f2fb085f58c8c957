"""What the report says of each column."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from pyspark.sql import DataFrame, Row

from recloom_jobs._old import select
from recloom_jobs.analysis.profile.cells import ROW, Column, count_cells
from recloom_jobs.analysis.profile.distributions import Distribution, distributions
from recloom_jobs.stages.step import Run

_EXTREMES = 5
_LONGEST_TEXT = 200

_TOTALS = """
    SELECT column, count_if(sound) AS `distinct`,
      sum(if(number IS NULL AND text IS NULL, count, 0)) AS nulls,
      sum(if(isnan(number), count, 0)) AS nans,
      sum(if(abs(number) = double('inf'), count, 0)) AS infinities
    FROM cells GROUP BY column
"""

# Spark keeps only the first few rows of each partition for this, so it does not sort a column in one task.
_FIRST = f"""
    SELECT '{{list}}' AS list, column, place, number, left(text, {_LONGEST_TEXT}) AS text, count AS times
    FROM (SELECT *, row_number() OVER (PARTITION BY column ORDER BY {{order}}) AS place FROM {{rows}})
    WHERE place <= {{length}}
"""


def describe_columns(run: Run, rows: DataFrame, columns: list[Column], top: int) -> tuple[int, dict[str, Any]]:
    """The number of rows, and each column's profile by name."""
    cells = count_cells(run, rows, columns).persist()
    try:
        numbers = cells.where("sound AND number IS NOT NULL")
        totals = {row.column: row.asDict() for row in select(run, _TOTALS, cells=cells).collect()}
        lists = _lists(run, cells.where("sound"), numbers, top)
        times = [index for index, column in enumerate(columns) if column.kind == "time"]
        spreads = distributions(run, numbers, times) if any(each.kind != "category" for each in columns) else {}
    finally:
        cells.unpersist()
    return totals.get(ROW, {}).get("nulls", 0), {
        column.name: _describe(column, totals.get(index, {}), lists[index], spreads.get(index))
        for index, column in enumerate(columns)
    }


def _lists(run: Run, values: DataFrame, numbers: DataFrame, top: int) -> dict[int, dict[str, list[Row]]]:
    """Each column's most frequent, lowest and highest values."""
    queries = [
        _FIRST.format(list="top", rows="sound", order="count DESC, number, text", length=top),
        _FIRST.format(list="low", rows="numbers", order="number, text", length=_EXTREMES),
        _FIRST.format(list="high", rows="numbers", order="number DESC, text", length=_EXTREMES),
    ]
    lists: dict[int, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    found = select(run, "UNION ALL".join(queries), sound=values, numbers=numbers).collect()
    for row in sorted(found, key=lambda row: row.place):
        lists[row.column][row.list].append(row)
    return lists


def _describe(
    column: Column, totals: dict[str, int], lists: dict[str, list[Row]], spread: Distribution | None
) -> dict[str, Any]:
    counts = ["nulls", "distinct", *(["nans", "infinities"] if column.kind == "number" else [])]
    described = {"kind": column.kind, "type": column.type, **{name: totals.get(name, 0) for name in counts}}
    if column.kind == "category":
        return {**described, "top": [{"value": row.text, "count": row.times} for row in lists["top"]]}

    shown: Callable[[float], object] = _iso if column.kind == "time" else float

    def frequencies(rows: list[Row]) -> list[dict[str, Any]]:
        return [{"value": shown(row.number), "count": row.times} for row in rows]

    if spread is None:
        return {**described, "top": [], "distribution": None}
    first, last = spread.inliers
    distribution = {
        **({"mean": spread.mean, "sd": spread.sd} if column.kind == "number" else {}),
        "quantiles": {name: shown(value) for name, value in spread.quantiles.items()},
        "histogram": [{"from": shown(low), "to": shown(high), "count": count} for low, high, count in spread.bins],
        "outliers": {
            "low": {
                "count": spread.below,
                "extremes": frequencies([row for row in lists["low"] if row.number < first]),
            },
            "high": {
                "count": spread.above,
                "extremes": frequencies([row for row in lists["high"] if row.number > last]),
            },
        },
    }
    return {**described, "top": frequencies(lists["top"]), "distribution": distribution}


def _iso(microseconds: float) -> str:
    time = np.datetime64(int(microseconds), "us")
    return str(np.datetime_as_string(time, unit="us" if microseconds % 1000 else "ms", timezone="UTC"))
