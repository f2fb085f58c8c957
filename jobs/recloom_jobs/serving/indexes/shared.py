"""Index files on their way between tasks and the store, which only the driver can reach as files."""

import shutil
import tempfile
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark import SparkFiles

from recloom_jobs._old import driver_folder
from recloom_jobs.core.arrays import Factors
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.runtimes.spark.paths import for_writing
from recloom_jobs.serving.indexes.index import Index, Searcher
from recloom_jobs.stages.step import Run

_PIECE_BYTES = 1 << 20


@dataclass(frozen=True)
class SharedIndex:
    index: Index
    name: str
    rank: int
    effort: int | None

    def open(self) -> Searcher:
        return self.index.open(Path(SparkFiles.get(self.name)), self.rank, self.effort)


def ship_file(run: Run, uri: str) -> str:
    """Sends a stored file to every executor, and gives its name there."""
    copy = driver_folder() / uuid.uuid4().hex
    with run.files(uri).open(uri) as source, copy.open("wb") as target:
        shutil.copyfileobj(source, target, _PIECE_BYTES)
    run.spark.sparkContext.addFile(str(copy))
    return copy.name


def build_in_task(run: Run, index: Index, items: Shared[Factors], uri: str) -> float:
    """Builds on one executor with all its cores, stores the file as `uri`, and gives the seconds that building took."""
    threads = run.executor.threads

    def build(_: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        with tempfile.TemporaryDirectory() as folder:
            file, began = Path(folder, index.file_name), time.perf_counter()
            index.build(items.open(), file, threads)
            seconds = time.perf_counter() - began
            with file.open("rb") as stream:
                while piece := stream.read(_PIECE_BYTES):
                    yield pa.record_batch({"piece": [piece], "seconds": [seconds]})

    draft = run.draft()
    pieces = run.spark.range(1, numPartitions=1).mapInArrow(build, "piece binary, seconds double")
    pieces.write.parquet(for_writing(draft), compression="none")
    files = run.files(draft)
    with tempfile.NamedTemporaryFile() as whole:
        for part in files.below(draft):
            with files.open(part.uri) as stream:
                for batch in pq.ParquetFile(stream, pre_buffer=False).iter_batches(16, use_threads=False):
                    whole.writelines(batch["piece"].to_pylist())
        whole.flush()
        run.files(uri).upload(Path(whole.name), uri)
    files.remove(draft)
    return float(batch["seconds"][0].as_py())
