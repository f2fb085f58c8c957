"""Where scores come from. Ranking sees only `ScoreSource`, so a model needs no factors to be ranked."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from recloom_jobs.core.arrays import Bools, Factors, Float32s, Int32s, Int64s, ReadableFactors
from recloom_jobs.core.errors import JobError
from recloom_jobs.core.kernels import kernel
from recloom_jobs.scoring.held_out import COLD
from recloom_jobs.scoring.product import PATCH_ITEMS, PATCH_USERS, multiply

# A tile fits a core's own cache. It is tall, since its items are repacked for each block of users.
TILE_USERS = 64 * PATCH_USERS
TILE_ITEMS = 6 * PATCH_ITEMS
_PAIRS_AT_ONCE = 4096


class ScoreSource(Protocol):
    """A model's scores for some rows of users. A score must not depend on which other rows are asked for with it."""

    @property
    def known_users(self) -> Bools: ...

    @property
    def known_items(self) -> Bools: ...

    def tiles(self, rows: Int64s) -> Iterator[tuple[int, Float32s]]:
        """The scores of up to `TILE_USERS` rows for all items in rising order, as (first item, tile).

        A tile is C-contiguous and `TILE_ITEMS` wide, with finite padding after the last item. It is the caller's to
        overwrite until the next is asked for. Several threads call this at once.
        """

    def pairs(self, rows: Int64s, items: Int32s) -> Float32s:
        """The score of each (row, item)."""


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
    def known_items(self) -> Bools:
        return self.items.known

    def tiles(self, rows: Int64s) -> Iterator[tuple[int, Float32s]]:
        rank, height = self.users.vectors.shape[1], len(rows) + -len(rows) % PATCH_USERS
        users, panel, tile = _zeros(height, rank), _zeros(rank, PATCH_ITEMS), _zeros(height, TILE_ITEMS)
        users[: len(rows)] = self.users.vectors[rows]
        for first in range(0, len(self.items.known), TILE_ITEMS):
            multiply(users, _read_only(self.items.block(first, first + TILE_ITEMS)), panel, tile)
            yield first, tile[: len(rows)]

    def pairs(self, rows: Int64s, items: Int32s) -> Float32s:
        scores = np.empty(len(rows), np.float32)
        for first in range(0, len(rows), _PAIRS_AT_ONCE):
            part = slice(first, first + _PAIRS_AT_ONCE)
            _multiply_pairs(
                _read_only(self.users.vectors), rows[part], _read_only(self.items.take(items[part])), scores[part]
            )
        return scores


def _zeros(rows: int, columns: int) -> Float32s:
    """Starts on a cache line, so that no vector straddles two."""
    room = np.zeros(rows * columns + 16, np.float32)
    start = -room.ctypes.data % 64 // room.itemsize
    return room[start : start + rows * columns].reshape(rows, columns)


def _read_only(vectors: Float32s) -> Float32s:
    """numba would compile once for mapped files and again for arrays in memory."""
    view = np.ascontiguousarray(vectors, np.float32).view()
    view.flags.writeable = False
    return view


@kernel(fastmath=True)
def _multiply_pairs(users: Float32s, rows: Int64s, items: Float32s, scores: Float32s) -> None:
    for pair in range(len(rows)):
        user, item = users[rows[pair]], items[pair]
        total = 0.0
        for factor in range(len(user)):
            total += np.float64(user[factor]) * np.float64(item[factor])
        scores[pair] = total
