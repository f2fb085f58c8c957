"""Where scores come from. Ranking sees only `ScoreSource`, so a model needs no factors to be ranked."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from recloom_jobs.arrays import Bools, Factors, Float32s, Int32s, Int64s
from recloom_jobs.errors import JobError
from recloom_jobs.kernels import kernel

# A tile fits a core's own cache, and both sides are multiples of the register blocks that BLAS kernels use.
TILE_USERS = 192
TILE_ITEMS = 768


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


def finite_pairs(source: ScoreSource, rows: Int64s, items: Int32s) -> Float32s:
    scores = source.pairs(rows, items)
    if not np.isfinite(scores).all():
        raise diverged()
    return scores


@dataclass(frozen=True)
class FactorScores:
    """Scores as products of factors. The item factors are only ever read a tile at a time."""

    users: Factors
    items: Factors

    @property
    def known_users(self) -> Bools:
        return self.users.known

    @property
    def known_items(self) -> Bools:
        return self.items.known

    def tiles(self, rows: Int64s) -> Iterator[tuple[int, Float32s]]:
        # BLAS rounds differently at ragged edges and for small shapes. Padding every product to one shape keeps a
        # score the same to the last bit wherever its user and item fall, and so keeps ties tied.
        users = _padded(self.users.vectors[rows], TILE_USERS)
        items = np.asarray(self.items.vectors)
        tile = np.empty((TILE_USERS, TILE_ITEMS), np.float32)
        # numpy's matmul does not hand rank 1 to BLAS.
        product = np.multiply if users.shape[1] == 1 else np.matmul
        for first in range(0, len(items), TILE_ITEMS):
            with np.errstate(over="ignore", invalid="ignore"):
                product(users, _padded(items[first : first + TILE_ITEMS], TILE_ITEMS).T, out=tile)
            yield first, tile[: len(rows)]

    def pairs(self, rows: Int64s, items: Int32s) -> Float32s:
        scores = np.empty(len(rows), np.float32)
        _multiply_pairs(_read_only(self.users.vectors), _read_only(self.items.vectors), rows, items, scores)
        return scores


def _padded(vectors: Float32s, length: int) -> Float32s:
    if len(vectors) == length:
        return vectors
    padded = np.zeros((length, vectors.shape[1]), np.float32)
    padded[: len(vectors)] = vectors
    return padded


def _read_only(vectors: Float32s) -> Float32s:
    """numba would compile once for mapped files and again for arrays in memory."""
    view = vectors.view(np.ndarray)
    view.flags.writeable = False
    return view


@kernel
def _multiply_pairs(users: Float32s, items: Float32s, rows: Int64s, columns: Int32s, scores: Float32s) -> None:
    for pair in range(len(rows)):
        user, item = users[rows[pair]], items[columns[pair]]
        total = 0.0
        for factor in range(len(user)):
            total += np.float64(user[factor]) * np.float64(item[factor])
        scores[pair] = total
