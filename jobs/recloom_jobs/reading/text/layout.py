"""What a line-based format must find out about a file for it to be read."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.interface import ReadWarning


@dataclass(frozen=True)
class LineSql:
    """SQL that splits a `line`. `parts` is evaluated once, and the other expressions may refer to it by that name."""

    parts: str
    cells: Sequence[str]
    blank: str
    malformed: str
    atypical: str = "false"


@dataclass(frozen=True, kw_only=True)
class Layout(ABC):
    """Where a file has its rows and columns. Files with equal layouts are read in one scan."""

    provided: tuple[Column, ...] = ()
    """The declared columns that the file holds. The others come from the names of its folders."""
    separator: str | None = None
    multiline: bool = False
    """Whether a record can span lines."""
    ignored: tuple[str, ...] = ()
    """The lines that are neither rows nor blank."""
    row_like: tuple[str, ...] = ()
    """The ignored lines whose text, if it comes again, is a row."""
    totals: str | None = None
    """The last line, if it holds totals."""
    warnings: tuple[ReadWarning, ...] = field(default=(), compare=False)

    @abstractmethod
    def records(self, lines: Iterable[str]) -> Iterator[tuple[int, str]]:
        """Each row's text, with the number of its first line."""

    @abstractmethod
    def cells(self, record: str) -> Sequence[str | None] | None:
        """The text of each provided column, or None for a malformed record."""

    @abstractmethod
    def line_sql(self) -> LineSql: ...
