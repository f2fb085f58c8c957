"""Tasks on Spark's executors."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from recloom_jobs.runtimes.spark.explain import carrying_errors

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

Value = TypeVar("Value")

_MIB = 1 << 20


@dataclass(frozen=True)
class _SparkFile:
    name: str

    def path(self) -> Path:
        from pyspark import SparkFiles

        return Path(SparkFiles.get(self.name))


class SparkExecutor:
    def __init__(self, session: Callable[[], SparkSession], memory: int | None) -> None:
        self._session = session
        self._memory = memory

    @property
    def workers(self) -> int:
        """The executors that are there or asked for."""
        present = self._session().sparkContext.defaultParallelism // self.threads
        asked = 0 if is_one_process(self._master) else self._setting("spark.executor.instances")
        return max(present, int(asked or 0), 1)

    @property
    def threads(self) -> int:
        if is_one_process(self._master):
            return self._session().sparkContext.defaultParallelism
        simulated = re.match(r"local-cluster\[\s*\d+\s*,\s*(\d+)", self._master)
        return int(self._setting("spark.executor.cores") or (simulated[1] if simulated else 1))

    @cached_property
    def memory(self) -> int:
        """Python's memory lies outside the JVM's heap."""
        if self._memory is not None:
            return self._memory
        if is_one_process(self._master):
            return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2
        if overhead := self._setting("spark.executor.memoryOverhead"):
            return _bytes_in(overhead)
        share = float(self._setting("spark.executor.memoryOverheadFactor") or 0.1)
        return max(int(share * _bytes_in(self._setting("spark.executor.memory") or "1g")), 384 * _MIB)

    def run(self, task: Callable[[], Value]) -> Value:
        """Each task is a Spark job of its own, so that a dead process costs only this one."""
        return self._session().sparkContext.parallelize([None], 1).map(lambda _: _call(task)).collect()[0]

    def run_on_every_core(self, task: Callable[[], None], *, of_rows: bool) -> None:
        """Spark keeps the Python processes of RDDs and of DataFrames apart."""

        def pass_on(batches: Any) -> Any:
            _call(task)
            return batches

        spark, cores = self._session(), self.workers * self.threads
        if of_rows:
            spark.range(cores, numPartitions=cores).mapInArrow(pass_on, "id long").collect()
        else:
            spark.sparkContext.parallelize(range(cores), cores).mapPartitions(pass_on).collect()

    def new_folder(self) -> Path:
        self._session()
        return new_driver_folder()

    def share(self, file: Path) -> _SparkFile:
        self._session().sparkContext.addFile(str(file))
        return _SparkFile(file.name)

    @property
    def _master(self) -> str:
        return str(self._session().sparkContext.master)

    def _setting(self, name: str) -> str | None:
        return self._session().sparkContext.getConf().get(name)


def new_driver_folder() -> Path:
    """It lasts as long as Spark, since an executor may still join, and goes with it."""
    from pyspark import SparkFiles

    return Path(tempfile.mkdtemp(dir=SparkFiles.getRootDirectory()))


def is_one_process(master: str) -> bool:
    return master == "local" or master.startswith("local[")


def _call(task: Callable[[], Value]) -> Value:
    with carrying_errors():
        return task()


def _bytes_in(size: str) -> int:
    """Spark's memory sizes. One without a unit is in mebibytes."""
    text = size.strip().lower()
    digits = text.rstrip("bkmgtp")
    return int(digits) << 10 * "bkmgtp".index(text[len(digits) :][:1] or "m")
