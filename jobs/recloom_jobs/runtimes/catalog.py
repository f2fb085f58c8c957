"""The tables and views that a SQL session knows by name. Their rows are a relation: see `CatalogRows`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    import pyarrow as pa


@dataclass(frozen=True)
class TableFiles:
    schema: str
    location: str
    uris: list[str]


class Catalog(Protocol):
    def schema(self, name: str) -> pa.StructType | None:
        """The table's columns as they are now, or None if there is no such table."""

    def tables(self, database: str) -> list[str]:
        """The names in a database, or in the current one for "". An unknown database has none."""

    def files(self, name: str) -> TableFiles | None:
        """None for a view, or a format with a log of its own, since those can change while their files do not."""
