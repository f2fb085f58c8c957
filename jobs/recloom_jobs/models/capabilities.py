"""What only some models can do. A model declares a capability by inheriting it."""

from abc import ABC, abstractmethod
from collections.abc import Collection

from recloom_jobs.core.arrays import Bools, Factors, Float32s, Int32s, SparseRows


class FoldsIn(ABC):
    """A factor model that can give a new user a vector, from their items and the fitted item factors."""

    @abstractmethod
    def fold_in(self, rows: SparseRows, items: Factors) -> Factors:
        """A vector for each row, whose values are already weighted."""

    @abstractmethod
    def fold_in_one(self, indices: Int32s, values: Float32s, items: Factors) -> Float32s:
        """`fold_in` for one row, without numba, which takes longer to import than the answer takes to compute."""


class MayGiveZeroVectors(ABC):
    """A model whose fit can leave a user's vector at zero. The first release ranked items for such users wrongly."""

    @abstractmethod
    def engine_gives_zero_vectors(self, engine: str, varied: Collection[str] = ()) -> bool:
        """Whether that may happen on any rows, also with other values for the `varied` parameters."""

    @abstractmethod
    def values_give_zero_vectors(self, has_negative: Bools, has_zero: Bools, has_positive: Bools) -> bool:
        """Whether it may happen, given the signs of each user's values. Positive values alone never cause it."""
