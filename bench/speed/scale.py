"""How much is measured."""

from dataclasses import dataclass

from speed import data
from speed.data import DataSet


@dataclass(frozen=True)
class Scale:
    rows: int
    users: int
    items: int
    ranks: tuple[int, ...]
    regs: tuple[float, ...]
    alphas: tuple[float, ...]
    explicit_ranks: tuple[int, ...]
    repeats: int
    """Of what takes only seconds. The median counts."""
    measures: tuple[str, ...] = ()
    """Those to take unless some are named. None means all."""

    def long_tail(self, times: int = 1) -> DataSet:
        return data.long_tail(times * self.rows, times * self.users, self.items)


FULL = Scale(5_000_000, 30_000, 90_000, (16, 64, 128), (0.01, 0.1), (1, 10), explicit_ranks=(10, 50), repeats=3)
QUICK = Scale(
    *(300_000, 3_000, 9_000, (64,), (0.1,), (1, 10)),
    explicit_ranks=(10,),
    repeats=1,
    measures=("implicit", "long-tail", "long-tail-mllib", "growth", "explicit", "scoring"),
)
