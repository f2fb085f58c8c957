"""Tables and views of Spark's catalog."""

import posixpath
from collections.abc import Sequence
from typing import Any
from urllib.parse import unquote

import pyarrow as pa
from pyspark.errors import AnalysisException, ParseException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import types as spark_types
from pyspark.sql.pandas.types import to_arrow_type

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import literal
from recloom_jobs.reading.columns import Column, nearest, quoted, unknown_column
from recloom_jobs.reading.contract import Context, Notice
from recloom_jobs.reading.options import ReadOptions
from recloom_jobs.reading.scan import Scan, Suspect, path_key
from recloom_jobs.reading.typed.fields import Field, fields_of, find_field
from recloom_jobs.reading.values.evidence import Evidence
from recloom_jobs.reading.values.grammar import Spelling
from recloom_jobs.reading.values.spelling import Speller

_SAMPLE_ROWS = 10_000


def fingerprint(context: Context, name: str) -> list[object] | None:
    """A plain table is its files. A view, or a format with a log of its own, can change while its files do not."""
    frame = _open(context.spark, name)
    if context.spark.catalog.getTable(name).tableType in ("MANAGED", "EXTERNAL"):
        details = {row[0]: row[1] for row in context.spark.sql(f"DESCRIBE EXTENDED {_quoted_name(name)}").collect()}
        uris = sorted(unquote(uri) for uri in frame.inputFiles())
        if uris and details.get("Provider", "").lower() in ("parquet", "orc", "hive"):
            folder = posixpath.commonprefix(uris).rpartition("/")[0]
            # Partitions that lie far apart would have all that is between them listed.
            if path_key(f"{folder}/").startswith(path_key(unquote(details.get("Location", "?")))):
                listed = {path_key(file.uri): file for file in context.files(folder).below(folder)}
                files = [listed[key] for key in map(path_key, uris) if key in listed]
                if len(files) == len(uris):
                    return [frame.schema.simpleString(), *([file.uri, file.size, file.modified_ns] for file in files)]
    return None


def _quoted_name(name: str) -> str:
    return name if "`" in name else ".".join(f"`{part}`" for part in name.split("."))


def _open(spark: SparkSession, name: str) -> DataFrame:
    try:
        # Spark remembers a table's files, and a session may outlive them.
        spark.catalog.refreshTable(name)
        return spark.table(name)
    except (AnalysisException, ParseException):
        database, _, table = name.rpartition(".")
        try:
            near = nearest(
                table,
                (
                    row.tableName
                    for row in spark.sql(f"SHOW TABLES {f'IN {_quoted_name(database)}' if database else ''}").collect()
                ),
            )
        except (AnalysisException, ParseException):
            near = None
        fix = (
            f"Did you mean '{database}{'.' if database else ''}{near}'?"
            if near
            else "Give its name as 'database.table'."
        )
        raise InputError("missing-table", f"The catalog has no table '{name}'.", fix) from None


def _arrow_type(stored: spark_types.DataType) -> Any:
    if isinstance(stored, spark_types.StructType):
        return pa.struct([(field.name, _arrow_type(field.dataType)) for field in stored])
    try:
        return to_arrow_type(stored)
    except TypeError:
        # Stands for any type that cannot be declared.
        return pa.duration("us")


class CatalogReader:
    def __init__(self, spark: SparkSession, name: str, columns: tuple[Column, ...], options: ReadOptions) -> None:
        self.columns, self.place = columns, f"table {name}"
        self._frame = _open(spark, name)
        self._speller, self._evidence = Speller(options, self.place), Evidence()
        known = fields_of(_arrow_type(self._frame.schema))
        self._fields: dict[Column, Field] = {}
        for column in columns:
            field = find_field(column, known, self.place)
            if field is None:
                raise unknown_column(column.name, list(known), f"The {self.place}")
            self._fields[column] = field
        spelled = {column: field.cell(Spelling()) for column, field in self._fields.items() if field.is_spelled(column)}
        if spelled:
            for row in self._frame.selectExpr(*(cell.text for cell in spelled.values())).take(_SAMPLE_ROWS):
                self._evidence.note_row(list(spelled), row)
        self._spellings = self._evidence.spell(self._speller, columns, [])

    def scans(self, context: Context, scratch: str) -> list[Scan]:
        cells = [field.cell(spelling) for field, spelling in zip(self._fields.values(), self._spellings, strict=True)]
        entries = ", ".join(f"{literal(c.name)}, {cell.sql}" for c, cell in zip(self.columns, cells, strict=True))
        return [Scan(self._frame, cells, file=literal(self.place), record=f"to_json(named_struct({entries}))")]

    def reconsider(self, suspects: Sequence[Suspect], ignored: int) -> bool:
        for suspect in suspects:
            self._evidence.note_row(self.columns, suspect.values)
        before, self._spellings = self._spellings, self._evidence.spell(self._speller, self.columns, [])
        return self._spellings != before

    def locate(self, suspect: Suspect) -> str:
        return f"the row {quoted(suspect.record)} of {self.place}"

    def warnings(self, ignored: int) -> list[Notice]:
        return []
