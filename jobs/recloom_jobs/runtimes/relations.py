"""Descriptions of rows. They are plain values: only a `SqlSession` works them out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pyarrow as pa

BatchTask = Callable[[Iterator["pa.RecordBatch"]], Iterable["pa.RecordBatch"]]


@dataclass(frozen=True, eq=False)
class Relation:
    """All SQL in a relation is Spark's dialect."""

    def select(self, *columns: str) -> Relation:
        return Projection(self, columns)

    def where(self, condition: str) -> Relation:
        return Selection(self, condition)


@dataclass(frozen=True, eq=False)
class Projection(Relation):
    input: Relation
    columns: Sequence[str]


@dataclass(frozen=True, eq=False)
class Selection(Relation):
    input: Relation
    condition: str


@dataclass(frozen=True, eq=False)
class SqlQuery(Relation):
    text: str
    inputs: Mapping[str, Relation]


def query(text: str, /, **inputs: Relation) -> Relation:
    """SQL that knows its inputs by local names, so that no key depends on what a stage is called."""
    return SqlQuery(text, inputs)


@dataclass(frozen=True, eq=False)
class StoredRows(Relation):
    """A folder of Parquet files that recloom wrote."""

    folder: str


@dataclass(frozen=True, eq=False)
class FileRows(Relation):
    """A user's files, with the hidden column `_metadata`. Text gives a row for each line."""

    format: Literal["text", "parquet"]
    uris: Sequence[str]
    schema: str
    partitioned_below: str | None = field(default=None, kw_only=True)
    """The folder below which key=value folders give columns."""
    line_end: str | None = field(default=None, kw_only=True)


@dataclass(frozen=True, eq=False)
class CatalogRows(Relation):
    """A table or view of the session's catalog."""

    name: str


@dataclass(frozen=True, eq=False)
class TaskRows(Relation):
    """What tasks make of batches of `input`. Without an input, one task runs on no batches."""

    task: BatchTask
    schema: str
    input: Relation | None = None
    sorted_by: str | None = field(default=None, kw_only=True)
    """The column by which each task's rows are sorted."""
    in_parallel: bool = field(default=False, kw_only=True)
    """Whether the rows are dealt out by `sorted_by` to a task for each core. Otherwise one task gets them all."""
