"""Moves index files between tasks and the store, whose files only the driver can reach."""

import shutil
import tempfile
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from recloom_jobs.core.arrays import Factors
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.executor import SharedFile
from recloom_jobs.runtimes.relations import TaskRows
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.serving.indexes.index import Index, Searcher

_BYTES_PER_CHUNK = 1 << 20
_CHUNKS_PER_BATCH = 16


@dataclass(frozen=True)
class SharedIndex:
    index: Index
    file: SharedFile
    rank: int
    effort: int | None

    def open(self) -> Searcher:
        return self.index.open(self.file.path(), self.rank, self.effort)


def share_stored_file(context: Context, uri: str) -> SharedFile:
    copy = context.executor.new_folder() / uuid.uuid4().hex
    with context.files(uri).open(uri) as source, copy.open("wb") as target:
        shutil.copyfileobj(source, target, _BYTES_PER_CHUNK)
    return context.executor.share(copy)


def build_in_task(context: Context, index: Index, items: Shared[Factors], uri: str) -> float:
    """Builds on one worker with all its cores, stores the file as `uri`, and gives the seconds that building took."""
    threads = context.executor.threads

    def build(_: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        with tempfile.TemporaryDirectory() as folder:
            file, began = Path(folder, index.file_name), time.perf_counter()
            index.build(items.open(), file, threads)
            seconds = time.perf_counter() - began
            with file.open("rb") as stream:
                while chunk := stream.read(_BYTES_PER_CHUNK):
                    yield pa.record_batch({"chunk": [chunk], "seconds": [seconds]})

    # The file travels as rows, since it may be too large for a task's result.
    draft = context.to_draft(TaskRows(build, "chunk binary, seconds double"))
    with tempfile.NamedTemporaryFile() as whole:
        for batch in context.batches(draft, rows=_CHUNKS_PER_BATCH):
            whole.writelines(batch["chunk"].to_pylist())
        whole.flush()
        context.files(uri).upload(Path(whole.name), uri)
    context.files(draft).remove(draft)
    return float(batch["seconds"][0].as_py())
