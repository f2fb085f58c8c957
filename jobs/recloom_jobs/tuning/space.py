"""The values that a search may give each parameter."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

Point = dict[str, Any]

# A winner this close to an end of a range, as a share of the range, is taken to lie at its edge.
_EDGE = 0.05


@dataclass(frozen=True)
class Range:
    kind = "Range"

    low: float
    high: float
    _: KW_ONLY
    log: bool = False
    integer: bool = False

    def at(self, share: float) -> float:
        """The value a share of the way along. Every whole number has a stretch of its own, the ends included."""
        margin = 0.5 if self.integer else 0
        low, high = self._scaled(self.low - margin), self._scaled(self.high + margin)
        position = low + share * (high - low)
        return self.tidy(math.exp(position) if self.log else position)

    def tidy(self, value: float) -> float:
        """Four digits tell trials apart, can be typed in again, and are the same whatever a machine's last bit."""
        return min(max(round(value) if self.integer else float(f"{value:.4g}"), self.low), self.high)

    def share_of(self, value: float) -> float:
        return (self._scaled(value) - self._scaled(self.low)) / (self._scaled(self.high) - self._scaled(self.low))

    def _scaled(self, value: float) -> float:
        return math.log(value) if self.log else value


Dimension = Sequence[Any] | Range
Space = Mapping[str, Dimension]


def edge_at(dimension: Dimension, value: Any) -> str | None:
    """'low' or 'high' if the value lies at that end of a numeric dimension."""
    if isinstance(dimension, Range):
        share = dimension.share_of(value) if dimension.low <= value <= dimension.high else 0.5
        return "low" if share <= _EDGE else "high" if share >= 1 - _EDGE else None
    if len(dimension) < 2 or isinstance(value, bool | str):
        return None
    return "low" if value <= min(dimension) else "high" if value >= max(dimension) else None
