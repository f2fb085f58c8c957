"""One line of the benchmark's output."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

Value = TypeVar("Value")

QUALITY_TOLERANCE = 0.01


@dataclass(frozen=True)
class Figure:
    what: str
    seconds: float
    baseline: str
    baseline_seconds: float
    times_faster: float | None = None
    """The target, if it is to be faster."""
    times_as_long: float | None = None
    """The target, if it is to be not much slower."""
    ndcg: tuple[float, float] | None = None
    """recloom's, and the baseline's."""
    remark: str = ""

    def describe(self, *, judged: bool) -> str:
        share = self.seconds / self.baseline_seconds
        ratio = f"{1 / share:.2f}× as fast" if self.times_faster else f"{share:.2f}× as long"
        parts = [f"{self.what}: {self.seconds:.2f} s", f"{self.baseline} {self.baseline_seconds:.2f} s", ratio]
        if self.ndcg:
            parts.append(f"ndcg {self.ndcg[0]:.4f} against {self.ndcg[1]:.4f}")
        parts += [self.remark, self._verdict(share) if judged else ""]
        return "; ".join(filter(None, parts))

    def _verdict(self, share: float) -> str:
        if self.ndcg and abs(self.ndcg[0] / self.ndcg[1] - 1) > QUALITY_TOLERANCE:
            return "DOES NOT COUNT, as the quality differs"
        if self.times_faster:
            return f"{'met' if 1 / share >= self.times_faster else 'MISSED'} {self.times_faster:g}×"
        if self.times_as_long:
            return f"{'met' if share <= self.times_as_long else 'MISSED'} {self.times_as_long:g}×"
        return ""


def timed(work: Callable[[], Value], repeats: int = 1) -> tuple[float, Value]:
    """The median time, and the last result."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return statistics.median(times), result
