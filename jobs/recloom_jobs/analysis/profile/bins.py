"""The range of a histogram, and the edges of its bins."""

import math
import sys
from collections.abc import Mapping
from fractions import Fraction

MAX_BINS = 40

_FENCE_IQRS = 3
# A day, an hour, a minute and a second, in microseconds.
_TIME_UNITS = (86_400_000_000, 3_600_000_000, 60_000_000, 1_000_000)


def fences(quantiles: Mapping[str, float]) -> tuple[float, float]:
    """Tukey's outer fences: three interquartile ranges beyond each quartile.

    Where most values are equal the quartiles meet, and the nearest quantiles that differ take their place. If none
    do, the few other values are all outliers.
    """
    for lower, upper in (("p25", "p75"), ("p5", "p95"), ("p1", "p99")):
        if (reach := _FENCE_IQRS * (quantiles[upper] - quantiles[lower])) > 0:
            return max(quantiles[lower] - reach, quantiles["min"]), min(quantiles[upper] + reach, quantiles["max"])
    return quantiles["median"], quantiles["median"]


def edges(low: float, high: float, *, whole: bool, time: bool = False) -> list[float]:
    """Round numbers, equally spaced, from `low` or below to `high` or above. For whole numbers, to above `high`."""
    start, end = Fraction(repr(low)), Fraction(repr(high))
    least = max((end - start) / MAX_BINS, Fraction(whole))
    if not least:
        return [low, high]
    unit = next((unit for unit in _TIME_UNITS if time and unit <= least), 1)
    power = Fraction(10) ** (len(str((least / unit).numerator)) - len(str((least / unit).denominator)) - 1)
    width = next(width for step in (1, 2, 5, 10, 20, 50, 100) if (width := unit * power * step) >= least)
    last = math.floor(end / width) + 1 if whole else math.ceil(end / width)
    largest = Fraction(sys.float_info.max)
    steps = range(math.floor(start / width), last + 1)
    found = sorted({float(max(-largest, min(step * width, largest))) for step in steps})
    return found if len(found) > 1 else [low, high]
