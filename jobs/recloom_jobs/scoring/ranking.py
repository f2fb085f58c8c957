"""What ranking some users' candidates yields, whichever the candidates were."""

from dataclasses import dataclass

import numpy as np

from recloom_jobs.core.arrays import Float64s, Int32s, Int64s
from recloom_jobs.core.kernels import kernel
from recloom_jobs.scoring.held_out import HeldOut


@dataclass(frozen=True)
class Ranks:
    """Where the relevant items lie among all candidates. Those that the model does not know tie for last place."""

    candidates: Int64s
    """How many each user has."""

    midranks: Float64s
    """For each relevant pair, the other candidates that score higher, with those that tie counting half."""


@dataclass(frozen=True)
class Ranking:
    lists: Int32s
    """A row for each user, best first, ending in `NO_ITEM` if short. Empty for a user with no relevant item."""

    ranks: Ranks | None

    def positions(self, held_out: HeldOut, item_count: int) -> Int64s:
        """For each relevant pair, its item's position in the user's list, from 1; 0 if it is absent."""
        positions = np.zeros(len(held_out.items), np.int64)
        _locate(self.lists, held_out.item_starts, held_out.items, np.full(item_count, -1), positions)
        return positions[held_out.relevant]


@kernel
def _locate(lists: Int32s, starts: Int64s, items: Int32s, latest_pair: Int64s, positions: Int64s) -> None:
    for row in range(len(lists)):
        for pair in range(starts[row], starts[row + 1]):
            if items[pair] >= 0:
                latest_pair[items[pair]] = pair
        for place in range(lists.shape[1]):
            item = lists[row, place]
            if item >= 0 and latest_pair[item] >= starts[row]:
                positions[latest_pair[item]] = place + 1
