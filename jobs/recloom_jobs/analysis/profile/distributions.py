"""Exact quantiles, moments and histograms of all columns of numbers at once, from their counted values."""

import math
import sys
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import pairwise, starmap

from recloom_jobs.analysis.profile.bins import edges, fences
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.runtimes.sql import SqlSession

PERCENTS = {"min": 0, "p1": 1, "p5": 5, "p25": 25, "median": 50, "p75": 75, "p95": 95, "p99": 99, "max": 100}

# Sums of doubles depend on their order, in digits beyond these.
_DIGITS = 12

_PART_SIZES = "SELECT column, part, sum(count) AS count FROM numbers GROUP BY column, part"

_QUANTILE = "min(if(100 * cumulative >= {1} * total, number, NULL)) AS `{0}`"
_QUANTILES = f"""
    SELECT column, {", ".join(starmap(_QUANTILE.format, PERCENTS.items()))}
    FROM (
      SELECT column, number, total, before + sum(count) OVER (PARTITION BY column, part ORDER BY number) AS cumulative
      FROM numbers JOIN (VALUES {{values}} AS _(column, part, before, total)) USING (column, part)
    )
    GROUP BY column
"""

# Measured from the median and in units of `scale`, the sums neither cancel nor overflow.
_MOMENTS = """
    SELECT column, sum(count) AS total,
      sum(count * deviation) AS deviations, sum(count * deviation * deviation) AS squares,
      sum(if(number < low, count, 0)) AS below, min(if(number < low, NULL, number)) AS first,
      sum(if(number > high, count, 0)) AS above, max(if(number > high, NULL, number)) AS last,
      every(number = rint(number)) AS whole
    FROM (
      SELECT *, number / scale - median / scale AS deviation
      FROM numbers JOIN (VALUES {values} AS _(column, low, high, median, scale)) USING (column)
    )
    GROUP BY column
"""

_BINS = """
    SELECT column, low, sum(count) AS count
    FROM numbers JOIN (VALUES {values} AS _(column, low, high)) USING (column)
    WHERE number >= low AND number < high
    GROUP BY column, low
"""


@dataclass(frozen=True)
class Distribution:
    quantiles: dict[str, float]
    mean: float
    sd: float | None
    bins: list[tuple[float, float, int]]
    inliers: tuple[float, float]
    """The lowest and the highest value in the histogram."""
    below: int
    above: int


def distributions(sql: SqlSession, numbers: Relation, times: Collection[int]) -> dict[int, Distribution]:
    """Gives the distribution of each column that has a finite number."""
    quantiles = _quantiles(sql, numbers)
    if not quantiles:
        return {}

    scales = {column: _scale(each) for column, each in quantiles.items()}
    settings = _values((column, *fences(each), each["median"], scales[column]) for column, each in quantiles.items())
    moments = {row["column"]: row for row in sql.collect(query(_MOMENTS.format(values=settings), numbers=numbers))}

    cuts = {
        column: edges(row["first"], row["last"], whole=row["whole"], time=column in times)
        for column, row in moments.items()
    }
    ranges = _values(
        (column, *span)
        for column, row in moments.items()
        for span in pairwise([row["first"], *cuts[column][1:-1], math.nextafter(row["last"], math.inf)])
    )
    counted = sql.collect(query(_BINS.format(values=ranges), numbers=numbers))
    counts = Counter({(row["column"], row["low"]): row["count"] for row in counted})

    return {
        column: Distribution(
            quantiles[column],
            *_mean_and_sd(row["total"], row["deviations"], row["squares"], quantiles[column]["median"], scales[column]),
            [(low, high, counts[column, max(low, row["first"])]) for low, high in pairwise(cuts[column])],
            (row["first"], row["last"]),
            row["below"],
            row["above"],
        )
        for column, row in moments.items()
    }


def _quantiles(sql: SqlSession, numbers: Relation) -> dict[int, dict[str, float]]:
    totals: Counter[int] = Counter()
    starts = []
    for column, part, count in sorted(tuple(row.values()) for row in sql.collect(query(_PART_SIZES, numbers=numbers))):
        starts.append((column, part, totals[column]))
        totals[column] += count
    if not starts:
        return {}
    parts = ", ".join(f"({column}, {part}, {before}L, {totals[column]}L)" for column, part, before in starts)
    found = sql.collect(query(_QUANTILES.format(values=parts), numbers=numbers))
    return {row.pop("column"): row for row in found}


def _values(rows: Iterable[tuple[float, ...]]) -> str:
    return ", ".join(f"({column}, {', '.join(map(_double, numbers))})" for column, *numbers in rows)


def _double(number: float) -> str:
    return f"double('{number!r}')"


def _scale(quantiles: dict[str, float]) -> float:
    """The scale is a power of two, so that dividing by it is exact."""
    return math.ldexp(0.5, math.frexp(max(-quantiles["min"], quantiles["max"]))[1])


def _mean_and_sd(
    count: int, deviations: float, squares: float, median: float, scale: float
) -> tuple[float, float | None]:
    if not squares:
        return median, None if count == 1 else 0
    sd = min(math.sqrt((squares - deviations**2 / count) / (count - 1)) * scale, sys.float_info.max)
    decimals = _DIGITS - 1 - math.floor(math.log10(max(sd, sys.float_info.min)))
    mean = (median / scale + deviations / count) * scale
    return (round(mean, decimals), round(sd, decimals)) if sd < 1e308 else (mean, sd)
