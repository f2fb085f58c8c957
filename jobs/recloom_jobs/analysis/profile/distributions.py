"""Exact quantiles, moments and histograms of all columns of numbers at once, from their counted values."""

import math
import sys
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import pairwise

from pyspark.sql import DataFrame

from recloom_jobs._old import select
from recloom_jobs.analysis.profile.bins import edges, fences
from recloom_jobs.stages.step import Run

PERCENTS = {"min": 0, "p1": 1, "p5": 5, "p25": 25, "median": 50, "p75": 75, "p95": 95, "p99": 99, "max": 100}

# Sums of doubles depend on their order, in digits beyond these.
_DIGITS = 12

_PIECES = "SELECT column, piece, sum(count) FROM numbers GROUP BY column, piece"

_QUANTILES = f"""
    SELECT column, {", ".join(f"min(if(100 * reached >= {each} * total, number, NULL))" for each in PERCENTS.values())}
    FROM (
      SELECT column, number, total, before + sum(count) OVER (PARTITION BY column, piece ORDER BY number) AS reached
      FROM numbers JOIN (VALUES {{values}} AS _(column, piece, before, total)) USING (column, piece)
    )
    GROUP BY column
"""

# Measured from the median and in units of `scale`, the sums neither cancel nor overflow.
_SPREADS = """
    SELECT column, sum(count) AS total, sum(count * gap) AS gaps, sum(count * gap * gap) AS squares,
      sum(if(number < low, count, 0)) AS below, min(if(number < low, NULL, number)) AS first,
      sum(if(number > high, count, 0)) AS above, max(if(number > high, NULL, number)) AS last,
      every(number = rint(number)) AS whole
    FROM (
      SELECT *, number / scale - median / scale AS gap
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


def distributions(run: Run, numbers: DataFrame, times: Collection[int]) -> dict[int, Distribution]:
    """By column, for those that have a finite number."""
    quantiles = _quantiles(run, numbers)
    if not quantiles:
        return {}

    scales = {column: _scale(each) for column, each in quantiles.items()}
    settings = _values((column, *fences(each), each["median"], scales[column]) for column, each in quantiles.items())
    spreads = {row.column: row for row in select(run, _SPREADS.format(values=settings), numbers=numbers).collect()}

    cuts = {
        column: edges(row.first, row.last, whole=row.whole, time=column in times) for column, row in spreads.items()
    }
    ranges = _values(
        (column, *span)
        for column, row in spreads.items()
        for span in pairwise([row.first, *cuts[column][1:-1], math.nextafter(row.last, math.inf)])
    )
    counted = select(run, _BINS.format(values=ranges), numbers=numbers).collect()
    counts = Counter({(column, low): count for column, low, count in counted})

    return {
        column: Distribution(
            quantiles[column],
            *_moments(row.total, row.gaps, row.squares, quantiles[column]["median"], scales[column]),
            [(low, high, counts[column, max(low, row.first)]) for low, high in pairwise(cuts[column])],
            (row.first, row.last),
            row.below,
            row.above,
        )
        for column, row in spreads.items()
    }


def _quantiles(run: Run, numbers: DataFrame) -> dict[int, dict[str, float]]:
    totals: Counter[int] = Counter()
    starts = []
    for column, piece, count in sorted(select(run, _PIECES, numbers=numbers).collect()):
        starts.append((column, piece, totals[column]))
        totals[column] += count
    if not starts:
        return {}
    pieces = ", ".join(f"({column}, {piece}, {before}L, {totals[column]}L)" for column, piece, before in starts)
    found = select(run, _QUANTILES.format(values=pieces), numbers=numbers).collect()
    return {column: dict(zip(PERCENTS, values, strict=True)) for column, *values in found}


def _values(rows: Iterable[tuple[float, ...]]) -> str:
    return ", ".join(f"({column}, {', '.join(map(_double, numbers))})" for column, *numbers in rows)


def _double(number: float) -> str:
    return f"double('{number!r}')"


def _scale(quantiles: dict[str, float]) -> float:
    """A power of two, so that dividing by it rounds nothing."""
    return math.ldexp(0.5, math.frexp(max(-quantiles["min"], quantiles["max"]))[1])


def _moments(count: int, gaps: float, squares: float, median: float, scale: float) -> tuple[float, float | None]:
    if not squares:
        return median, None if count == 1 else 0
    sd = min(math.sqrt((squares - gaps**2 / count) / (count - 1)) * scale, sys.float_info.max)
    decimals = _DIGITS - 1 - math.floor(math.log10(max(sd, sys.float_info.min)))
    mean = (median / scale + gaps / count) * scale
    return (round(mean, decimals), round(sd, decimals)) if sd < 1e308 else (mean, sd)
