"""What a job may ask of a source, and what it lends in return."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Protocol

from recloom_jobs.store.files import Files

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

Notice = tuple[str, str]
"""A warning's code and message."""


class Context(Protocol):
    @property
    def spark(self) -> "SparkSession":
        """Touching this starts the JVM."""

    def files(self, uri: str) -> Files: ...


@dataclass(frozen=True)
class ReadResult:
    rows: int
    bad_rows: int
    warnings: list[Notice]


class Source(Protocol):
    version: ClassVar[int]
    """Rises whenever the same input could give other rows."""

    def fingerprint(self, context: Context) -> object:
        """A JSON value that changes when the data does."""

    def check(self, context: Context) -> None:
        """Raises the errors that a sample shows. Local files need no Spark."""

    def read(self, context: Context, output: str) -> ReadResult:
        """Writes the declared columns as Parquet in `output/rows`, and skipped rows in `output/bad-rows`."""
