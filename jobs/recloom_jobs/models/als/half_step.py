"""Half an iteration of ALS: the best vectors for one side while the other stays fixed."""

from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

from recloom_jobs.core.arrays import Bools, Factors, Float32s, Float64s, Int64s, SparseRows
from recloom_jobs.core.errors import JobError
from recloom_jobs.core.threads import parallel_for
from recloom_jobs.models.als.basis import diagonalise, gram
from recloom_jobs.models.als.conjugate_gradient import SCRATCH_ROWS, improve_rows
from recloom_jobs.models.als.direct import solve_rows, workspace
from recloom_jobs.models.als.layout import padded_zeros
from recloom_jobs.models.als.memory import DIRECT_RANK
from recloom_jobs.models.als.nonnegative import solve_nonnegative_rows
from recloom_jobs.models.als.objective import Objective
from recloom_jobs.models.als.systems import systems_of

# A bound on the relative error that conjugate gradients leave in a vector. The next iteration starts from there.
_TOLERANCE = 0.01
# A diagonal entry this small beside the largest is lost in the rounding of float32 factors.
_NEGLIGIBLE = 1e-10
# Beyond this, a score, the product of two factors, could overflow float32.
_LARGEST_FACTOR = 1e17
_CHUNKS_PER_THREAD = 16
# What a row costs before its first entry, counted in entries.
_ROW_COST = 16


def half_step(rows: SparseRows, fixed: Factors, objective: Objective, threads: int = 1) -> Factors:
    """The exact vectors for `rows` against `fixed`, which is left as it is. This is how new users are folded in."""
    rank = fixed.vectors.shape[1]
    padded = padded_zeros(len(fixed.vectors), rank)
    padded[:, :rank] = fixed.vectors
    side = Side(rows, int(fixed.known.sum()), objective, rank, threads)
    side.solve(padded)
    return side.factors()


class Side:
    """The users or the items of a fit, with their padded vectors."""

    def __init__(self, rows: SparseRows, known_columns: int, objective: Objective, rank: int, threads: int) -> None:
        self.vectors: Float32s = padded_zeros(len(rows), rank)
        self.known: Bools = np.diff(rows.indptr) > 0
        self._systems, self._rows = systems_of(rows, known_columns, objective)
        self._zero_rows = np.setdiff1d(np.flatnonzero(self.known), self._rows, assume_unique=True)
        self._objective, self._rank, self._threads = objective, rank, threads

    def factors(self) -> Factors:
        return Factors(np.ascontiguousarray(self.vectors[:, : self._rank]), self.known)

    def solve(self, fixed: Float32s) -> None:
        """Solves every row in float64."""
        self._finish(self._rows, self._shared(fixed), fixed)

    def update(self, fixed: Float32s) -> None:
        """Solves every row the quickest way, then in float64 those that proved too hard for it. May rotate `fixed`."""
        if self._objective.nonnegative:
            self.solve(fixed)
        elif self._objective.implicit and self._rank > DIRECT_RANK:
            eigenvalues = diagonalise(fixed, self.vectors, self._rank, self._threads)
            shared = padded_zeros(self._rank, self._rank, np.float64)
            np.fill_diagonal(shared, eigenvalues)
            self._finish(self._conjugate_gradient(eigenvalues, fixed), shared, fixed)
        else:
            shared = self._shared(fixed)
            self._finish(self._factorise(self._rows, shared, fixed, np.float32), shared, fixed)

    def _shared(self, fixed: Float32s) -> Float64s:
        if self._objective.implicit:
            return gram(fixed, self._rank, self._threads)
        return padded_zeros(self._rank, self._rank, np.float64)

    def _conjugate_gradient(self, eigenvalues: Float64s, fixed: Float32s) -> Int64s:
        """Returns the rows left unsolved."""
        padded = np.ones((1, fixed.shape[1]), np.float32)
        padded[0, : self._rank] = eigenvalues

        def work(chunk: Int64s, solved: Bools) -> None:
            scratch = padded_zeros(SCRATCH_ROWS, self._rank)
            improve_rows(chunk, self._systems, padded, fixed, self.vectors, solved, scratch, _TOLERANCE)

        regular = self._systems.ridges[self._rows] + eigenvalues.min() > _NEGLIGIBLE * eigenvalues.max()
        return np.concatenate([self._solve_in_parallel(self._rows[regular], work), self._rows[~regular]])

    def _factorise(self, rows: Int64s, shared: Float64s, fixed: Float32s, precision: DTypeLike) -> Int64s:
        """Returns the rows left unsolved."""

        def work(chunk: Int64s, solved: Bools) -> None:
            problem = (chunk, self._systems, rounded, fixed, self.vectors, solved)
            if self._objective.nonnegative:
                solve_nonnegative_rows(*problem, workspace(self._rank, precision), workspace(self._rank, precision))
            else:
                solve_rows(*problem, workspace(self._rank, precision))

        with np.errstate(over="ignore"):
            rounded = shared.astype(precision, copy=False)
        return self._solve_in_parallel(rows, work)

    def _solve_in_parallel(self, rows: Int64s, work: Callable[[Int64s, Bools], None]) -> Int64s:
        solved = np.zeros(len(self.vectors), np.bool_)
        parallel_for(self._chunks(rows), self._threads, lambda chunk: work(chunk, solved))
        return rows[~solved[rows]]

    def _chunks(self, rows: Int64s) -> list[Int64s]:
        """Cuts rows into chunks of about equal work, several for each thread."""
        if len(rows) == 0:
            return []
        work = np.cumsum(self._systems.indptr[rows + 1] - self._systems.indptr[rows] + _ROW_COST)
        cuts = np.searchsorted(work, np.linspace(0, work[-1], _CHUNKS_PER_THREAD * self._threads, endpoint=False))
        return [chunk for chunk in np.split(rows, cuts) if len(chunk)]

    def _finish(self, rows: Int64s, shared: Float64s, fixed: Float32s) -> None:
        self.vectors[self._zero_rows] = 0
        singular = self._factorise(rows, shared, fixed, np.float64)
        if len(singular):
            raise JobError(
                "singular-system",
                f"ALS at rank {self._rank} and reg {self._objective.reg:g} has no single best vector "
                f"for {len(singular):,} of the users or items.",
                "Raise reg or lower rank. If the values are very large, lower alpha or use .weigh('log').",
            )
        if not -_LARGEST_FACTOR < self.vectors.min(initial=0) <= self.vectors.max(initial=0) < _LARGEST_FACTOR:
            raise JobError(
                "diverged",
                f"ALS at rank {self._rank} and reg {self._objective.reg:g} gave factors too large to score with.",
                "Raise reg, or make the values smaller, for example with .weigh('log').",
            )
