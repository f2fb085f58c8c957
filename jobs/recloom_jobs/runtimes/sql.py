"""Where SQL runs."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Any, Protocol

from recloom_jobs.runtimes.catalog import Catalog
from recloom_jobs.runtimes.relations import Relation

Row = dict[str, Any]


class SqlSession(Protocol):
    """Works out relations. Large results go to Parquet, from which `store.parquet` reads Arrow batches."""

    @property
    def version(self) -> str:
        """The version of Spark whose dialect the session speaks."""

    @property
    def catalog(self) -> Catalog: ...

    def columns(self, rows: Relation) -> dict[str, str]:
        """Each column's SQL type. Raises if the SQL is wrong."""

    def collect(self, rows: Relation) -> list[Row]:
        """Brings the rows to the driver, so they must be few. A struct is a `Row` too."""

    def write(
        self,
        rows: Relation,
        folder: str,
        aggregates: Mapping[str, str] | None = None,
        *,
        then: Callable[[Relation], Relation] | None = None,
    ) -> Row:
        """Replaces the folder with the rows as Parquet, or with what `then` makes of them.

        In the same pass it works out the number of `rows`, and the SQL aggregates over them.
        """

    def write_csv(self, rows: Relation, folder: str) -> int:
        """Writes a header, and times in ISO 8601. Gives the number of rows."""

    def cached(self, rows: Relation) -> AbstractContextManager[Relation]:
        """Keeps rows that several queries read, so that they are worked out only once."""
