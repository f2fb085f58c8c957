"""What ALS minimises, as one linear system for each row: (shared + ridge I + Σ weight y yᵀ) x = Σ target y.

The sums run over the row's entries, y being the other side's vector. `shared` is YᵀY if feedback is implicit, else 0.
"""

from dataclasses import dataclass
from typing import Literal

from recloom_jobs.core.errors import InputError

Penalty = Literal["count", "plain", "frequency"]


@dataclass(frozen=True, kw_only=True)
class Objective:
    implicit: bool
    reg: float
    alpha: float
    penalty: Penalty
    nonnegative: bool

    def __post_init__(self) -> None:
        if self.penalty == "frequency" and not self.implicit:
            raise InputError(
                "unsupported-penalty",
                "The 'frequency' penalty is defined only for implicit feedback.",
                "Use penalty 'count' or 'plain'.",
            )
