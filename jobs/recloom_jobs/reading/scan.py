"""What each format hands to the loader: rows whose values are not yet typed or checked."""

import posixpath
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import unquote

from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.interface import ReadContext, ReadWarning
from recloom_jobs.reading.values.grammar import Notation
from recloom_jobs.runtimes.relations import Relation


@dataclass(frozen=True)
class Cell:
    """The SQL for a declared column's raw value, and how that value is written."""

    sql: str
    notation: Notation
    stored_type: str = "string"
    """The SQL type of the value, or of a map's values."""
    is_map: bool = False
    """Whether it is stored as a map. Otherwise a declared map is JSON text."""

    @property
    def text(self) -> str:
        return f"to_json({self.sql})" if self.is_map else f"cast({self.sql} AS string)"


@dataclass(frozen=True)
class Scan:
    """Rows that are all read in the same way. The strings are SQL over `rows`."""

    rows: Relation
    cells: Sequence[Cell]
    file: str
    record: str
    """The row as the file has it, or its number."""
    malformed: str = "null"
    """Why the row as a whole cannot be read, or null."""
    atypical: str = "false"
    """Whether the row suggests that a guess from the sample was wrong."""
    ignored: str = "false"
    """Whether the row is a title, header or totals line."""


@dataclass(frozen=True)
class SuspectRow:
    """A row that is bad or atypical."""

    file: str
    record: str
    atypical: bool
    malformed: str | None
    bad_column: int | None
    raw: Sequence[str | None]

    @property
    def path(self) -> str:
        """The `path_key` of its file, whose name Spark percent-encodes."""
        return path_key(unquote(self.file))


class Reader(ABC):
    """Detects a source's format from a sample, and describes the scans that read it."""

    columns: tuple[Column, ...]
    label: str
    """The source's name in messages."""

    @abstractmethod
    def scans(self, context: ReadContext, scratch: str) -> list[Scan]: ...

    @abstractmethod
    def redetect(self, suspects: Sequence[SuspectRow], ignored: int) -> bool:
        """Detects again, knowing these rows and how many lines were ignored. True if the data now reads differently."""

    @abstractmethod
    def locate(self, suspect: SuspectRow) -> str:
        """The row's place for a message, such as "line 7 of plays.csv"."""

    def warnings(self, ignored: int) -> list[ReadWarning]:
        """`ignored` is how many lines the scans left out as titles, headers or totals."""
        return []


def path_key(uri: str) -> str:
    """A file's path without scheme and host, which Spark may add or drop."""
    path = "/" + uri.split("://", 1)[1].partition("/")[2] if "://" in uri else uri.removeprefix("file:")
    return posixpath.normpath(path)
