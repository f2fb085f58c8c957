"""Starts Spark when it is first needed, and stops it if it was started here."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.spark.class_archive import ClassArchive
from recloom_jobs.runtimes.spark.executor import SparkExecutor, is_one_process, new_driver_folder
from recloom_jobs.runtimes.spark.explain import explain
from recloom_jobs.runtimes.spark.faults import jvm_fault
from recloom_jobs.runtimes.spark.hadoop_files import HadoopFiles
from recloom_jobs.runtimes.spark.settings import PINNED
from recloom_jobs.runtimes.spark.sql import SparkSql
from recloom_jobs.store.files import Files, LocalFiles, is_local

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_JAVA_OPTIONS = "spark.driver.defaultJavaOptions"
_PARTITIONS_PER_CORE = 8
# Spark recurses once for each term of an expression, and the usual 1 MB ends at a few hundred. Unused stack is free.
_STACK = "-Xss32m"


class SparkRuntime:
    def __init__(self, name: str, properties: Mapping[str, str], worker_memory: int | None = None) -> None:
        self.while_starting: Callable[[], AbstractContextManager[None]] = nullcontext
        self._name = name
        self._properties = properties
        self._owns_session = False
        self.executor = SparkExecutor(lambda: self.spark, worker_memory)
        self.sql = SparkSql(lambda: self.spark, self.executor, self.files)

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
        package = Path(__file__).parents[3]
        if package.suffix == ".zip":
            # From a copy, because Spark takes the path for a URI and a user's folder may have a # in its name.
            context.addPyFile(shutil.copy(package, str(new_driver_folder())))
        # Spark's 200 partitions suit a cluster. Here a few are enough, and Spark merges those that are small.
        if is_one_process(str(context.master)) and not context.getConf().contains("spark.sql.shuffle.partitions"):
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

    def explain(self, error: BaseException) -> JobError:
        return explain(error)

    def confirm_results(self) -> None:
        """If the JVM dies while it hands rows over, PySpark takes those that have arrived for all."""
        if fault := jvm_fault():
            raise fault

    def archive_classes(self, announce: Callable[[], None]) -> None:
        """Saves the loaded classes once. After a successful run, they are those that the next one needs."""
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
    def _archive(self) -> ClassArchive | None:
        folder = self._properties.get("spark.recloom.classArchives")
        return ClassArchive.within(folder) if folder else None

    @cached_property
    def _hadoop_files(self) -> Files:
        return HadoopFiles(self.spark)
