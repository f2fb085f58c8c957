"""The sums that scoring gives: all that values, intervals and differences need, whatever the user count."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from recloom_jobs.core.arrays import Float64s, Int32s, Int64s
from recloom_jobs.core.errors import JobError

_FORMAT = 1
_MAX_BUCKETS = 4096

Label = dict[str, int | str | None]


def buckets_of(users: Int32s, user_count: int) -> tuple[Int64s, int]:
    """Each user's bucket, and how many there are. It depends on no model, so two models' sums pair up."""
    if user_count <= _MAX_BUCKETS:
        return users.astype(np.int64), user_count
    # SplitMix64: dense indexes follow the order of ids, which often follows age or activity.
    mixed = (users.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((mixed ^ (mixed >> np.uint64(31))) % np.uint64(_MAX_BUCKETS)).astype(np.int64), _MAX_BUCKETS


@dataclass(frozen=True, eq=False)
class Group:
    """`sums` holds two rows for each metric: its numerator in each bucket of users, and its denominator."""

    label: Label
    users: int
    sums: dict[str, Float64s]

    def __add__(self, other: "Group") -> "Group":
        sums = {metric: rows + other.sums[metric] for metric, rows in self.sums.items()}
        return Group(self.label, self.users + other.users, sums)


@dataclass(frozen=True, eq=False)
class MetricAccumulator:
    """One model's results for some users. Accumulators of different users under one protocol add up."""

    metrics: tuple[str, ...]
    overall: Group
    by_activity: tuple[Group, ...]
    by_popularity: tuple[Group, ...]
    exposure: dict[int, Int64s]
    """For each k of coverage or gini, the number of top-k lists that hold each item."""
    pairs: int
    """Held-out pairs whose user and item the model knows, which error metrics cover."""
    dropped_pairs: int

    @property
    def users(self) -> int:
        """Users with a relevant item."""
        return self.overall.users

    def __add__(self, other: "MetricAccumulator") -> "MetricAccumulator":
        if self.metrics != other.metrics:
            raise ValueError(f"Sums of {self.metrics} cannot be added to those of {other.metrics}.")
        return MetricAccumulator(
            self.metrics,
            self.overall + other.overall,
            tuple(a + b for a, b in zip(self.by_activity, other.by_activity, strict=True)),
            tuple(a + b for a, b in zip(self.by_popularity, other.by_popularity, strict=True)),
            {k: counts + other.exposure[k] for k, counts in self.exposure.items()},
            self.pairs + other.pairs,
            self.dropped_pairs + other.dropped_pairs,
        )

    def to_bytes(self) -> bytes:
        """A Parquet file with a row for each array. JSON in its metadata holds the rest, and names arrays by row."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        arrays: list[Float64s] = []

        def row_of(array: Float64s | Int64s) -> int:
            arrays.append(array.astype(np.float64).ravel())
            return len(arrays) - 1

        def describe(group: Group) -> dict[str, Any]:
            sums = {metric: row_of(rows) for metric, rows in group.sums.items()}
            return {"label": group.label, "users": group.users, "sums": sums}

        header = {
            "format": _FORMAT,
            "metrics": self.metrics,
            "overall": describe(self.overall),
            "byActivity": [describe(group) for group in self.by_activity],
            "byPopularity": [describe(group) for group in self.by_popularity],
            "exposure": {k: row_of(counts) for k, counts in self.exposure.items()},
            "pairs": self.pairs,
            "droppedPairs": self.dropped_pairs,
        }
        starts = np.cumsum([0, *map(len, arrays)])
        column = pa.LargeListArray.from_arrays(starts, np.concatenate([np.empty(0), *arrays]))
        sink = pa.BufferOutputStream()
        pq.write_table(pa.table({"array": column}, metadata={"recloom.tally": json.dumps(header)}), sink)
        return bytes(sink.getvalue())

    @staticmethod
    def from_bytes(content: bytes) -> "MetricAccumulator":
        import pyarrow as pa
        import pyarrow.parquet as pq

        table = pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
        header = json.loads(table.schema.metadata[b"recloom.tally"])
        if header["format"] != _FORMAT:
            message = f"Stored scores have format {header['format']}, and this recloom reads format {_FORMAT}."
            raise JobError("unknown-format", message, "Use the recloom that wrote them, or run with another --root.")
        arrays = [np.asarray(row.values) for row in table.column("array")]

        def group(described: dict[str, Any]) -> Group:
            sums = {metric: arrays[row].reshape(2, -1) for metric, row in described["sums"].items()}
            return Group(described["label"], described["users"], sums)

        return MetricAccumulator(
            tuple(header["metrics"]),
            group(header["overall"]),
            tuple(map(group, header["byActivity"])),
            tuple(map(group, header["byPopularity"])),
            {int(k): arrays[row].astype(np.int64) for k, row in header["exposure"].items()},
            header["pairs"],
            header["droppedPairs"],
        )
