"""Relations as Spark's DataFrames."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from recloom_jobs.runtimes.catalog import Catalog
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.executor import Executor
from recloom_jobs.runtimes.relations import (
    BatchTask,
    CatalogRows,
    FileRows,
    Projection,
    Relation,
    Selection,
    SqlQuery,
    StoredRows,
    TaskRows,
)
from recloom_jobs.runtimes.spark.explain import carrying_errors
from recloom_jobs.runtimes.spark.paths import for_reading, for_writing
from recloom_jobs.runtimes.sql import Row
from recloom_jobs.store.files import Files

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, Observation, SparkSession

_STORED_SCHEMA = b"org.apache.spark.sql.parquet.row.metadata"
_CSV_OPTIONS = {
    "header": "true",
    "escape": '"',
    "ignoreLeadingWhiteSpace": "false",
    "ignoreTrailingWhiteSpace": "false",
    "timestampFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
}


@dataclass(frozen=True, eq=False)
class FrameRows(Relation):
    """Rows that only Spark can give, such as MLlib's."""

    frame: DataFrame


class SparkSql:
    def __init__(self, session: Callable[[], SparkSession], executor: Executor, files: Callable[[str], Files]) -> None:
        self.session = session
        self._executor = executor
        self._files = files
        self._frames: WeakKeyDictionary[Relation, DataFrame] = WeakKeyDictionary()

    @property
    def version(self) -> str:
        return self.session().version

    @property
    def catalog(self) -> Catalog:
        from recloom_jobs.runtimes.spark.catalog import SparkCatalog

        return SparkCatalog(self.session())

    def columns(self, rows: Relation) -> dict[str, str]:
        return dict(self.frame(rows).dtypes)

    def collect(self, rows: Relation) -> list[Row]:
        return [row.asDict(recursive=True) for row in self.frame(rows).collect()]

    def write(
        self,
        rows: Relation,
        folder: str,
        aggregates: Mapping[str, str] | None = None,
        *,
        then: Callable[[Relation], Relation] | None = None,
    ) -> Row:
        observed, observation = self._observed(rows, aggregates or {})
        self.frame(then(observed) if then else observed).write.parquet(for_writing(folder), mode="overwrite")
        return dict(observation.get)

    def write_csv(self, rows: Relation, folder: str) -> int:
        observed, observation = self._observed(rows, {})
        observed.frame.write.options(**_CSV_OPTIONS).csv(for_writing(folder))
        return int(observation.get["rows"])

    @contextmanager
    def cached(self, rows: Relation) -> Iterator[Relation]:
        frame = self.frame(rows).persist()
        try:
            yield rows
        finally:
            frame.unpersist()

    def frame(self, rows: Relation) -> DataFrame:
        if rows not in self._frames:
            self._frames[rows] = self._new_frame(rows)
        return self._frames[rows]

    def _observed(self, rows: Relation, aggregates: Mapping[str, str]) -> tuple[FrameRows, Observation]:
        from pyspark.sql import Observation
        from pyspark.sql.functions import expr

        # The frame comes first, since it starts the session that `expr` needs.
        frame, observation = self.frame(rows), Observation()
        columns = [expr(sql).alias(name) for name, sql in {"rows": "count(*)", **aggregates}.items()]
        return FrameRows(frame.observe(observation, *columns)), observation

    def _new_frame(self, rows: Relation) -> DataFrame:
        match rows:
            case Projection(input, columns):
                return self.frame(input).selectExpr(*columns)
            case Selection(input, condition):
                return self.frame(input).where(condition)
            case SqlQuery(text, inputs):
                return self._query(text, {alias: self.frame(input) for alias, input in inputs.items()})
            case StoredRows(folder):
                return self._stored(folder)
            case FileRows():
                return self._read(rows)
            case CatalogRows(name):
                return self.session().table(name)
            case TaskRows():
                return self._task_input(rows).mapInArrow(_carrying_errors(rows.task), rows.schema)
        assert isinstance(rows, FrameRows)
        return rows.frame

    def _query(self, text: str, inputs: Mapping[str, DataFrame]) -> DataFrame:
        spark = self.session()
        for alias, frame in inputs.items():
            frame.createOrReplaceTempView(alias)
        try:
            return spark.sql(text)
        finally:
            # The public call would also drop an input from the cache.
            catalog = spark._jsparkSession.sessionState().catalog()
            for alias in inputs:
                catalog.dropTempView(alias)

    def _stored(self, folder: str) -> DataFrame:
        import pyarrow.parquet as pq
        from pyspark.sql.types import StructType

        # Left to find the schema itself, Spark would run a job for it.
        files, reader = self._files(folder), self.session().read
        with files.open(files.below(folder)[0].uri) as stream:
            schema = (pq.ParquetFile(stream).metadata.metadata or {}).get(_STORED_SCHEMA)
        return (reader.schema(StructType.fromJson(json.loads(schema))) if schema else reader).parquet(
            for_reading(folder)
        )

    def _read(self, rows: FileRows) -> DataFrame:
        base = rows.partitioned_below
        options = {"basePath": for_writing(base)} if base else {"recursiveFileLookup": "true"}
        options |= {"lineSep": rows.line_end} if rows.line_end else {}
        return self.session().read.load(list(map(for_reading, rows.uris)), rows.format, rows.schema, **options)

    def _task_input(self, rows: TaskRows) -> DataFrame:
        from pyspark.sql.functions import xxhash64

        if rows.input is None:
            return self.session().range(1, numPartitions=1)
        frame, column = self.frame(rows.input), rows.sorted_by
        if column and rows.in_parallel:
            # By the column itself, Spark may take a join's shuffle for this one, and then optimise that away.
            frame = frame.repartition(self._executor.workers * self._executor.threads, xxhash64(column))
        else:
            frame = frame.repartition(1)
        return frame.sortWithinPartitions(column) if column else frame


def spark_sql(context: Context) -> SparkSql:
    """The session's Spark side, for a model's own `spark.py`."""
    assert isinstance(context.sql, SparkSql)
    return context.sql


def _carrying_errors(task: BatchTask) -> Any:
    def run(batches: Iterator[Any]) -> Iterator[Any]:
        with carrying_errors():
            yield from task(batches)

    return run
