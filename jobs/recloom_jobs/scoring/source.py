"""Where scores come from. Ranking sees only `ScoreSource`, so a model needs no factors to be ranked."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from recloom_jobs.core.arrays import Bools, Factors, Float32s, Int32s, Int64s, ReadableFactors
from recloom_jobs.core.errors import JobError
from recloom_jobs.core.kernel_arrays import aligned_zeros, read_only
from recloom_jobs.core.kernels import kernel
from recloom_jobs.core.threads import parallel_for
from recloom_jobs.scoring.held_out import COLD
from recloom_jobs.scoring.product import PATCH_ITEMS, PATCH_USERS, multiply
from recloom_jobs.scoring.rankable import rankable

# A tile fits a core's own cache. It is tall, since its items are repacked for each block of users.
TILE_USERS = 64 * PATCH_USERS
TILE_ITEMS = 6 * PATCH_ITEMS
_PAIRS_PER_BATCH = 4096


class ScoreSource(Protocol):
    """A model's scores for some rows of users. A score must not depend on which other rows are asked for with it."""

    @property
    def known_users(self) -> Bools: ...

    @property
    def rankable_users(self) -> Bools:
        """The known users for whom the scores order the items. The others' scores count only in error metrics."""

    @property
    def known_items(self) -> Bools: ...

    def tiles(self, rows: Int64s) -> Iterator[tuple[int, Float32s]]:
        """The scores of up to `TILE_USERS` rows for all items in rising order, as (first item, tile).

        A tile is C-contiguous and `TILE_ITEMS` wide, with finite padding after the last item. It is the caller's to
        overwrite until the next is asked for. Several threads call this at once.
        """

    def pairs(self, rows: Int64s, items: Int32s) -> Float32s:
        """The score of each (row, item)."""


@dataclass(frozen=True)
class SourceSlice:
    """The rows of a source from `first` on, of which only `known_users` count."""

    source: ScoreSource
    first: int
    known_users: Bools

    @property
    def rankable_users(self) -> Bools:
        return self.known_users

    @property
    def known_items(self) -> Bools:
        return self.source.known_items

    def tiles(self, rows: Int64s) -> Iterator[tuple[int, Float32s]]:
        return self.source.tiles(self.first + rows)

    def pairs(self, rows: Int64s, items: Int32s) -> Float32s:
        return self.source.pairs(self.first + rows, items)


def for_each_block(rows: Int64s, threads: int, work: Callable[[Int64s], None]) -> None:
    """Calls `work`, on several threads, with as many of the rows at a time as a tile holds."""
    parallel_for((rows[start : start + TILE_USERS] for start in range(0, len(rows), TILE_USERS)), threads, work)


def diverged() -> JobError:
    return JobError(
        "diverged",
        "The model gives scores that are not finite.",
        "Raise its regularisation, or scale down very large values, for instance with .weigh('log').",
    )


def can_score(source: ScoreSource, rows: Int64s, items: Int32s) -> Bools:
    """Whether the model knows both sides of each (row, item)."""
    known: Bools = (items != COLD) & source.known_items[items] & source.known_users[rows]
    return known


def finite_pairs(source: ScoreSource, rows: Int64s, items: Int32s) -> Float32s:
    scores = source.pairs(rows, items)
    if not np.isfinite(scores).all():
        raise diverged()
    return scores


@dataclass(frozen=True)
class FactorScores:
    """Scores as products of factors. The item factors are only ever read a tile at a time."""

    users: Factors
    items: ReadableFactors

    @property
    def known_users(self) -> Bools:
        return self.users.known

    @property
    def rankable_users(self) -> Bools:
        return rankable(self.users).known

    @property
    def known_items(self) -> Bools:
        return self.items.known

    def tiles(self, rows: Int64s) -> Iterator[tuple[int, Float32s]]:
        rank, height = self.users.vectors.shape[1], len(rows) + -len(rows) % PATCH_USERS
        users, tile = aligned_zeros(height, rank), aligned_zeros(height, TILE_ITEMS)
        panel = aligned_zeros(rank, PATCH_ITEMS)
        users[: len(rows)] = self.users.vectors[rows]
        for first in range(0, len(self.items.known), TILE_ITEMS):
            multiply(users, read_only(self.items.block(first, first + TILE_ITEMS), np.float32), panel, tile)
            yield first, tile[: len(rows)]

    def pairs(self, rows: Int64s, items: Int32s) -> Float32s:
        users, scores = read_only(self.users.vectors, np.float32), np.empty(len(rows), np.float32)
        for first in range(0, len(rows), _PAIRS_PER_BATCH):
            part = slice(first, first + _PAIRS_PER_BATCH)
            _multiply_pairs(users, rows[part], read_only(self.items.take(items[part]), np.float32), scores[part])
        return scores


@kernel(fastmath=True)
def _multiply_pairs(users: Float32s, rows: Int64s, items: Float32s, scores: Float32s) -> None:
    for pair in range(len(rows)):
        user, item = users[rows[pair]], items[pair]
        total = 0.0
        for factor in range(len(user)):
            total += np.float64(user[factor]) * np.float64(item[factor])
        scores[pair] = total
