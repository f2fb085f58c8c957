"""What is known about the users to be scored."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from recloom_jobs.core.arrays import Bools, Float64s, Int32s, Int64s
from recloom_jobs.core.arrow_lists import indptr_of

if TYPE_CHECKING:
    import pyarrow as pa

COLD = -1


@dataclass(frozen=True)
class HeldOut:
    """One row a user. Every field is a plain array, which may be a read-only map of a file.

    Row `r` owns `seen_starts[r]:seen_starts[r + 1]` of `seen`, and likewise of `negatives`; `item_starts` cuts
    `items`, `values` and `relevant`. Each list rises by item, and only `COLD`, an item unknown to training, repeats.
    """

    user: Int32s
    seen_starts: Int64s
    seen: Int32s
    item_starts: Int64s
    items: Int32s
    values: Float64s
    relevant: Bools
    negative_starts: Int64s
    negatives: Int32s

    @staticmethod
    def from_arrow(table: "pa.Table | pa.RecordBatch") -> "HeldOut":
        """Reads the column `user`, and the list columns `seen`, `items`, `values`, `relevant` and `negatives`."""
        import pyarrow.compute as pc

        def entries(name: str, dtype: DTypeLike) -> NDArray[Any]:
            return np.asarray(pc.list_flatten(table.column(name)), dtype)

        return HeldOut(
            user=np.asarray(table.column("user"), np.int32),
            seen_starts=indptr_of(table.column("seen")),
            seen=entries("seen", np.int32),
            item_starts=indptr_of(table.column("items")),
            items=entries("items", np.int32),
            values=entries("values", np.float64),
            relevant=entries("relevant", np.bool_),
            negative_starts=indptr_of(table.column("negatives")),
            negatives=entries("negatives", np.int32),
        )

    def __len__(self) -> int:
        return len(self.user)

    def block(self, start: int, stop: int) -> "HeldOut":
        """A copy in memory of the rows from `start` up to `stop`."""

        def cut(starts: Int64s, *columns: NDArray[Any]) -> list[NDArray[Any]]:
            kept = np.array(starts[start : stop + 1])
            return [kept - kept[0], *(np.array(column[kept[0] : kept[-1]]) for column in columns)]

        return HeldOut(
            np.array(self.user[start:stop]),
            *cut(self.seen_starts, self.seen),
            *cut(self.item_starts, self.items, self.values, self.relevant),
            *cut(self.negative_starts, self.negatives),
        )
