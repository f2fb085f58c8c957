"""The in-memory forms that models and the scorer share."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Float32s = NDArray[np.float32]
Float64s = NDArray[np.float64]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Bools = NDArray[np.bool_]


@dataclass(frozen=True)
class SparseRows:
    """Compressed sparse rows: row `r` owns `indptr[r]:indptr[r + 1]` of `indices` and `values`, by rising column."""

    indptr: Int64s
    indices: Int32s
    values: Float32s

    def __len__(self) -> int:
        return len(self.indptr) - 1


@dataclass(frozen=True)
class Size:
    """The size of a training matrix."""

    pairs: int
    users: int
    items: int


@dataclass(frozen=True)
class PackedMatrix:
    """A training matrix, both ways round. Its arrays may be read-only maps of files, and a row may be empty."""

    by_user: SparseRows
    by_item: SparseRows
    user_features: SparseRows | None = None
    item_features: SparseRows | None = None


@dataclass(frozen=True)
class Factors:
    """One side of a model: a C-contiguous row for each index. Rows that had nothing to fit are zero and not `known`."""

    vectors: Float32s
    known: Bools

    def block(self, start: int, stop: int) -> Float32s:
        return self.vectors[start:stop]

    def take(self, indexes: Int32s) -> Float32s:
        return self.vectors[indexes]


class ReadableFactors(Protocol):
    """Factors that need not all be in memory."""

    @property
    def known(self) -> Bools: ...

    def block(self, start: int, stop: int) -> Float32s: ...

    def take(self, indexes: Int32s) -> Float32s: ...
