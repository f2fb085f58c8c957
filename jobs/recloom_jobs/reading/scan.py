"""What each format hands to the loader: rows whose values are not yet typed or checked."""

import posixpath
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol
from urllib.parse import unquote

from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.contract import Context, Notice
from recloom_jobs.reading.values.grammar import Spelling

if TYPE_CHECKING:
    from pyspark.sql import DataFrame


@dataclass(frozen=True)
class Cell:
    """Where a declared column's value is."""

    sql: str
    spelling: Spelling
    stored: str = "string"
    """Spark's type, or that of a map's values."""
    is_map: bool = False
    """If not, a declared map is JSON text."""

    @property
    def text(self) -> str:
        return f"to_json({self.sql})" if self.is_map else f"cast({self.sql} AS string)"


@dataclass(frozen=True)
class Scan:
    """Rows that all read in one way. The strings are SQL over `frame`."""

    frame: "DataFrame"
    cells: Sequence[Cell]
    file: str
    record: str
    """The row as the file has it, or its number."""
    flaw: str = "null"
    """Why the row as a whole is bad."""
    doubt: str = "false"
    """Whether the row shows that the sample may have misled."""
    ignored: str = "false"
    """Whether it is a title, header or totals line."""


@dataclass(frozen=True)
class Suspect:
    """A row that is bad, or casts doubt on a guess."""

    file: str
    record: str
    doubt: bool
    flaw: str | None
    column: int | None
    values: Sequence[str | None]


class Reader(Protocol):
    columns: tuple[Column, ...]
    place: str

    def scans(self, context: Context, scratch: str) -> list[Scan]: ...

    def reconsider(self, suspects: Sequence[Suspect], ignored: int) -> bool:
        """Detects again, knowing these rows and how many lines were ignored. True if the data now reads differently."""

    def locate(self, suspect: Suspect) -> str:
        """Such as "line 7 of plays.csv"."""

    def warnings(self, ignored: int) -> list[Notice]:
        """`ignored` is how many lines Spark left out as titles, headers or totals."""


def path_key(uri: str, *, encoded: bool = False) -> str:
    """What Spark's name for a file has in common with ours: it encodes, and may add or drop a host."""
    path = unquote(uri) if encoded else uri
    path = "/" + path.split("://", 1)[1].partition("/")[2] if "://" in path else path.removeprefix("file:")
    return posixpath.normpath(path)
