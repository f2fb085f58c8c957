"""Spark, the file systems and the memory that a run has to work with. Spark starts when it is first needed."""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from recloom_jobs.runtimes.shared import driver_folder
from recloom_jobs.runtimes.spark.class_archive import ClassArchive
from recloom_jobs.runtimes.spark.hadoop_files import HadoopFiles
from recloom_jobs.runtimes.spark.settings import PINNED
from recloom_jobs.store.files import Files, LocalFiles, is_local

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession

_MIB = 1 << 20
_JAVA_OPTIONS = "spark.driver.defaultJavaOptions"
_PARTITIONS_PER_CORE = 8
# Spark recurses once for each term of an expression, and the usual 1 MB ends at a few hundred. Unused stack is free.
_STACK = "-Xss32m"


class Cluster:
    def __init__(self, name: str, properties: Mapping[str, str], worker_memory: int | None = None) -> None:
        self.while_starting: Callable[[], AbstractContextManager[None]] = nullcontext
        self._name = name
        self._properties = properties
        self._worker_memory = worker_memory
        self._owns_session = False

    @cached_property
    def spark(self) -> SparkSession:
        from pyspark.sql import SparkSession

        self._owns_session = SparkSession.getActiveSession() is None
        properties = {**self._properties, **PINNED}
        # Under spark-submit the JVM is up already.
        if self._owns_session and "PYSPARK_GATEWAY_PORT" not in os.environ:
            properties[_JAVA_OPTIONS] = f"{_STACK} {properties.get(_JAVA_OPTIONS, '')}"
        if self._owns_session and self._archive:
            properties[_JAVA_OPTIONS] = f"{properties.get(_JAVA_OPTIONS, '')} {self._archive.java_option}"
        with self.while_starting() if self._owns_session else nullcontext():
            spark = SparkSession.builder.appName(self._name).config(map=dict(properties)).getOrCreate()
        context = spark.sparkContext
        package = Path(__file__).parents[2]
        if package.suffix == ".zip":
            # From a copy, because Spark takes the path for a URI and a user's folder may have a # in its name.
            context.addPyFile(shutil.copy(package, str(driver_folder())))
        # Spark's 200 partitions suit a cluster. Here a few are enough, and Spark merges those that are small.
        if _is_one_process(str(context.master)) and not context.getConf().contains("spark.sql.shuffle.partitions"):
            spark.conf.set("spark.sql.shuffle.partitions", str(_PARTITIONS_PER_CORE * context.defaultParallelism))
        return spark

    @property
    def has_started(self) -> bool:
        return "spark" in vars(self)

    @property
    def is_alive(self) -> bool:
        with suppress(Exception):
            return not self.spark._jsparkSession.sparkContext().isStopped()
        return False

    def archive_classes(self, announce: Callable[[], None]) -> None:
        """For after a run that has used Spark well, so that the archive holds what the next one needs."""
        if self._owns_session and self._archive and not self._archive.path.exists():
            announce()
            self._archive.save(self.spark.sparkContext._gateway)

    def stop(self) -> None:
        if self._owns_session and self.has_started:
            with suppress(Exception):  # The JVM may be what failed.
                self.spark.stop()

    def files(self, uri: str) -> Files:
        return LocalFiles() if is_local(uri) else self._hadoop_files

    @cached_property
    def worker_memory(self) -> int:
        """Bytes that the Python workers of one executor may use together. This lies outside the JVM's heap."""
        if self._worker_memory is not None:
            return self._worker_memory
        if _is_one_process(self._master):
            return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2
        if overhead := self._setting("spark.executor.memoryOverhead"):
            return _bytes_in(overhead)
        share = float(self._setting("spark.executor.memoryOverheadFactor") or 0.1)
        return max(int(share * _bytes_in(self._setting("spark.executor.memory") or "1g")), 384 * _MIB)

    @property
    def cores_per_executor(self) -> int:
        if _is_one_process(self._master):
            return self.spark.sparkContext.defaultParallelism
        simulated = re.match(r"local-cluster\[\s*\d+\s*,\s*(\d+)", self._master)
        return int(self._setting("spark.executor.cores") or (simulated[1] if simulated else 1))

    @property
    def executors(self) -> int:
        """Those that are there or asked for."""
        present = self.spark.sparkContext.defaultParallelism // self.cores_per_executor
        asked = 0 if _is_one_process(self._master) else self._setting("spark.executor.instances")
        return max(present, int(asked or 0), 1)

    def spread(self, rows: DataFrame, column: str) -> DataFrame:
        """A partition for each core, sorted by the column."""
        from pyspark.sql.functions import xxhash64

        # By the column itself, Spark may take a join's shuffle for this one, and then optimise that away.
        return rows.repartition(self.executors * self.cores_per_executor, xxhash64(column)).sortWithinPartitions(column)

    @cached_property
    def _archive(self) -> ClassArchive | None:
        folder = self._properties.get("spark.recloom.classArchives")
        return ClassArchive.within(folder) if folder else None

    @cached_property
    def _hadoop_files(self) -> Files:
        return HadoopFiles(self.spark)

    @property
    def _master(self) -> str:
        return str(self.spark.sparkContext.master)

    def _setting(self, name: str) -> str | None:
        return self.spark.sparkContext.getConf().get(name)


def _is_one_process(master: str) -> bool:
    return master == "local" or master.startswith("local[")


def _bytes_in(size: str) -> int:
    """Spark's memory sizes. One without a unit is in mebibytes."""
    text = size.strip().lower()
    digits = text.rstrip("bkmgtp")
    return int(digits) << 10 * "bkmgtp".index(text[len(digits) :][:1] or "m")
