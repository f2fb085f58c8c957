"""What a run asks of a source, and what the source needs from the run."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

from recloom_jobs.runtimes.sql import SqlSession
from recloom_jobs.store.files import Files

ReadWarning = tuple[str, str]
"""A code and a message."""


class ReadContext(Protocol):
    """The part of a run's `Context` that sources use."""

    @property
    def sql(self) -> SqlSession: ...

    def files(self, uri: str) -> Files: ...


@dataclass(frozen=True)
class ReadResult:
    rows: int
    bad_rows: int
    warnings: list[ReadWarning]


class Source(Protocol):
    version: ClassVar[int]
    """Part of the key. Raise it when the same input comes to give other rows."""

    def fingerprint(self, context: ReadContext) -> object:
        """A JSON value that changes when the data does."""

    def check(self, context: ReadContext) -> None:
        """Raises the errors that a sample shows. Local files need no Spark."""

    def read(self, context: ReadContext, output: str) -> ReadResult:
        """Writes the declared columns as Parquet in `output/rows`, and skipped rows in `output/bad-rows`."""
