"""Alternating least squares on one machine."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from recloom_jobs.core.arrays import Factors, PackedMatrix, SparseRows
from recloom_jobs.models.als.half_step import Side
from recloom_jobs.models.als.layout import BLOCK_ROWS
from recloom_jobs.models.als.objective import Objective


def staged_fit_als(
    matrix: PackedMatrix, objective: Objective, *, rank: int, checkpoints: Sequence[int], seed: int, threads: int
) -> Iterator[tuple[Factors, Factors]]:
    """The users' and the items' factors after each of the rising iteration counts in `checkpoints`.

    Advancing may overwrite the previous arrays. They are the same to the bit for any number of threads.
    As in MLlib, the users start as Gaussian vectors of unit length and the items are solved first.
    Raises a `JobError`, `singular-system` or `diverged`, rather than return a number that is not finite.
    """
    users = Side(matrix.by_user, _known_count(matrix.by_item), objective, rank, threads)
    items = Side(matrix.by_item, _known_count(matrix.by_user), objective, rank, threads)
    _initialise(users, rank, objective.nonnegative, seed)
    for done, checkpoint in pairwise([0, *checkpoints]):
        for _ in range(done, checkpoint):
            items.update(users.vectors)
            users.update(items.vectors)
        yield users.factors(), items.factors()


def _known_count(rows: SparseRows) -> int:
    return int(np.count_nonzero(np.diff(rows.indptr)))


def _initialise(side: Side, rank: int, nonnegative: bool, seed: int) -> None:
    # Only known rows draw, so that empty ones change nothing. numpy takes no negative seed.
    random = np.random.default_rng(seed % 2**64)
    known = np.flatnonzero(side.known)
    for first in range(0, len(known), BLOCK_ROWS):
        rows = known[first : first + BLOCK_ROWS]
        draws = random.standard_normal((len(rows), rank))
        draws /= np.linalg.norm(draws, axis=1, keepdims=True)
        side.vectors[rows, :rank] = np.abs(draws) if nonnegative else draws
