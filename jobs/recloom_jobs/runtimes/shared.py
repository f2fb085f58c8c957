"""Large read-only values for tasks: sent once to each worker as a file, and mapped into memory from there.

A Spark broadcast would be unpickled into a private copy by every process.
"""

import mmap
import pickle
import uuid
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from recloom_jobs.runtimes.executor import Executor, SharedFile

Value = TypeVar("Value")

_ALIGNMENT = 64


@dataclass(frozen=True)
class Shared(Generic[Value]):
    """A small handle for a task's closure."""

    file: SharedFile
    pickled: bytes
    spans: list[tuple[int, int]]

    def open(self) -> Value:
        with self.file.path().open("rb") as file:
            content = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        return cast("Value", pickle.loads(self.pickled, buffers=[content[start:stop] for start, stop in self.spans]))


def share(executor: Executor, value: Value) -> Shared[Value]:
    """The numpy arrays within the value go to the file; the rest of it stays in the handle."""
    buffers: list[pickle.PickleBuffer] = []
    pickled = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    path = executor.new_folder() / f"{uuid.uuid4().hex}.arrays"
    spans = []
    with path.open("wb") as file:
        for buffer in buffers:
            start = file.tell()
            spans.append((start, start + file.write(buffer.raw())))
            file.write(bytes(_ALIGNMENT - file.tell() % _ALIGNMENT))
    return Shared(executor.share(path), pickled, spans)
