"""Item factors of any size. They are read rather than mapped, since YARN counts mapped pages as a task's memory."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from recloom_jobs.core.arrays import Bools, Float32s, Int32s


@dataclass(frozen=True)
class FactorFile:
    """`count` rows of `rank` float32s, then a byte for each row that says whether it is known."""

    path: Path
    count: int
    rank: int

    def write(self, batches: Iterable[tuple[Int32s, Float32s]]) -> None:
        """From (indexes, their vectors), in any order."""
        known = np.zeros(self.count, np.bool_)
        with self.path.open("wb") as file:
            for indexes, vectors in batches:
                known[indexes] = True
                for index, vector in zip(indexes.tolist(), vectors, strict=True):
                    file.seek(self._offset(index))
                    file.write(vector.data)
            file.seek(self._offset(self.count))
            file.write(known.data)

    @cached_property
    def known(self) -> Bools:
        return np.fromfile(self.path, np.bool_, offset=self._offset(self.count))

    def block(self, start: int, stop: int) -> Float32s:
        floats = (min(stop, self.count) - start) * self.rank
        return np.fromfile(self.path, np.float32, floats, offset=self._offset(start)).reshape(-1, self.rank)

    def take(self, indexes: Int32s) -> Float32s:
        with self.path.open("rb") as file:
            rows = [os.pread(file.fileno(), self._offset(1), self._offset(index)) for index in indexes.tolist()]
        return np.frombuffer(b"".join(rows), np.float32).reshape(-1, self.rank)

    def _offset(self, index: int) -> int:
        return 4 * self.rank * index
