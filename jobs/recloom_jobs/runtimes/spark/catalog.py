"""Spark's catalog."""

from typing import Any
from urllib.parse import unquote

import pyarrow as pa
from pyspark.errors import AnalysisException, ParseException
from pyspark.sql import SparkSession
from pyspark.sql.pandas.types import to_arrow_type
from pyspark.sql.types import DataType, StructType

from recloom_jobs.runtimes.catalog import TableFiles


class SparkCatalog:
    def __init__(self, spark: SparkSession) -> None:
        self._spark = spark

    def schema(self, name: str) -> Any:
        try:
            # Spark caches a table's list of files, which may have changed since.
            self._spark.catalog.refreshTable(name)
            return _arrow_type(self._spark.table(name).schema)
        except (AnalysisException, ParseException):
            return None

    def tables(self, database: str) -> list[str]:
        within = f"IN {_quoted(database)}" if database else ""
        try:
            return [row.tableName for row in self._spark.sql(f"SHOW TABLES {within}").collect()]
        except (AnalysisException, ParseException):
            return []

    def files(self, name: str) -> TableFiles | None:
        if self._spark.catalog.getTable(name).tableType not in ("MANAGED", "EXTERNAL"):
            return None
        details = {row[0]: row[1] for row in self._spark.sql(f"DESCRIBE EXTENDED {_quoted(name)}").collect()}
        if details.get("Provider", "").lower() not in ("parquet", "orc", "hive"):
            return None
        frame, location = self._spark.table(name), unquote(details.get("Location", "?"))
        return TableFiles(frame.schema.simpleString(), location, sorted(map(unquote, frame.inputFiles())))


def _quoted(name: str) -> str:
    return name if "`" in name else ".".join(f"`{part}`" for part in name.split("."))


def _arrow_type(stored: DataType) -> Any:
    if isinstance(stored, StructType):
        return pa.struct([(field.name, _arrow_type(field.dataType)) for field in stored])
    try:
        return to_arrow_type(stored)
    except TypeError:
        # A duration stands in for every type that a source cannot declare.
        return pa.duration("us")
