"""What a format of lines must say about a file for it to be read."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.contract import Notice
from recloom_jobs.reading.text.file import TextFile


@dataclass(frozen=True)
class Splitting:
    """SQL that takes a `line` apart. `parts` is worked out once, and the others may refer to it by that name."""

    parts: str
    cells: Sequence[str]
    blank: str
    flaw: str
    doubt: str = "false"


class Layout(Protocol):
    """Hashable. Files with equal layouts are read in one scan."""

    @property
    def separator(self) -> str | None: ...

    @property
    def multiline(self) -> bool:
        """Whether a record can span lines."""

    @property
    def ignored(self) -> tuple[str, ...]:
        """The lines that are neither rows nor blank."""

    @property
    def row_like(self) -> tuple[str, ...]:
        """The ignored lines whose text, if it comes again, is a row."""

    @property
    def totals(self) -> str | None:
        """The last line, if it holds totals."""

    @property
    def warnings(self) -> Sequence[Notice]: ...

    @property
    def provided(self) -> tuple[Column, ...]:
        """The declared columns that the file holds. The others come from the names of its folders."""

    def records(self, lines: Iterable[str]) -> Iterator[tuple[int, str]]:
        """Each row's text, with the number of its first line."""

    def cells(self, record: str) -> Sequence[str | None] | None:
        """The text of each provided column, or None for a flawed record."""

    def splitting(self) -> Splitting: ...


class Format(Protocol):
    def detect(self, file: TextFile, columns: Sequence[Column]) -> Layout | None:
        """None for a file that is blank."""

    def confirm(self, files: Sequence[TextFile], columns: Sequence[Column]) -> None:
        """Raises what only all the files together can show."""
