"""Large read-only values for tasks: sent once to each executor as a file, and mapped into memory from there.

A broadcast would be unpickled into a private copy by every worker process.
"""

from __future__ import annotations

import mmap
import pickle
import tempfile
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar, cast

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

Value = TypeVar("Value")

_ALIGNMENT = 64


@dataclass(frozen=True)
class Shared(Generic[Value]):
    """A small handle for a task's closure."""

    name: str
    skeleton: bytes
    spans: list[tuple[int, int]]

    def open(self) -> Value:
        from pyspark import SparkFiles

        with Path(SparkFiles.get(self.name)).open("rb") as file:
            content = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        return cast("Value", pickle.loads(self.skeleton, buffers=[content[start:stop] for start, stop in self.spans]))


def ship(spark: SparkSession, value: Value) -> Shared[Value]:
    """The numpy arrays within the value go to the file; the rest of it stays in the handle."""
    buffers: list[pickle.PickleBuffer] = []
    skeleton = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    path = driver_folder() / f"{uuid.uuid4().hex}.arrays"
    spans = []
    with path.open("wb") as file:
        for buffer in buffers:
            start = file.tell()
            spans.append((start, start + file.write(buffer.raw())))
            file.write(bytes(_ALIGNMENT - file.tell() % _ALIGNMENT))
    spark.sparkContext.addFile(str(path))
    return Shared(path.name, skeleton, spans)


def driver_folder() -> Path:
    """A new folder on the driver that lasts as long as Spark, since an executor may still join, and goes with it."""
    from pyspark import SparkFiles

    return Path(tempfile.mkdtemp(dir=SparkFiles.getRootDirectory()))
