"""Reads tables and views of the catalog."""

import posixpath
from collections.abc import Sequence
from typing import Any

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import literal
from recloom_jobs.reading.columns import Column, nearest, quoted, unknown_column
from recloom_jobs.reading.interface import ReadContext
from recloom_jobs.reading.options import ReadOptions
from recloom_jobs.reading.scan import Reader, Scan, SuspectRow, path_key
from recloom_jobs.reading.typed.fields import Field, fields_of, find_field
from recloom_jobs.reading.values.grammar import Notation
from recloom_jobs.reading.values.notation import NotationDetector
from recloom_jobs.reading.values.sample import ValueSample
from recloom_jobs.runtimes.catalog import Catalog
from recloom_jobs.runtimes.relations import CatalogRows, query
from recloom_jobs.runtimes.sql import SqlSession

_SAMPLE_ROWS = 10_000


def fingerprint(context: ReadContext, name: str) -> list[object] | None:
    """The table's schema and files, or None if its changes cannot be told from those."""
    _schema(context.sql.catalog, name)
    table = context.sql.catalog.files(name)
    if table is None or not table.uris:
        return None
    folder = posixpath.commonprefix(table.uris).rpartition("/")[0]
    # For partitions outside the table's location, everything between them would have to be listed.
    if not path_key(folder).startswith(path_key(table.location)):
        return None
    listed = {
        path_key(file.uri): [file.uri, file.size, file.modified_ns] for file in context.files(folder).below(folder)
    }
    files = [listed.get(path_key(uri)) for uri in table.uris]
    return [table.schema, *files] if all(files) else None


def _schema(catalog: Catalog, name: str) -> Any:
    if (schema := catalog.schema(name)) is not None:
        return schema
    database, dot, table = name.rpartition(".")
    near = nearest(table, catalog.tables(database))
    fix = f"Did you mean '{database}{dot}{near}'?" if near else "Give its name as 'database.table'."
    raise InputError("missing-table", f"The catalog has no table '{name}'.", fix)


class CatalogReader(Reader):
    def __init__(self, sql: SqlSession, name: str, columns: tuple[Column, ...], options: ReadOptions) -> None:
        self.columns, self.label, self._rows = columns, f"table {name}", CatalogRows(name)
        self._detector, self._sample = NotationDetector(options, self.label), ValueSample()
        known = fields_of(_schema(sql.catalog, name))
        self._fields: dict[Column, Field] = {}
        for column in columns:
            if (field := find_field(column, known, self.label)) is None:
                raise unknown_column(column.name, list(known), f"The {self.label}")
            self._fields[column] = field
        if parsed := [column for column in columns if self._fields[column].needs_parsing(column)]:
            texts = ", ".join(self._fields[column].cell(Notation()).text for column in parsed)
            for row in sql.collect(query(f"SELECT array({texts}) AS texts FROM t LIMIT {_SAMPLE_ROWS}", t=self._rows)):
                self._sample.add_row(parsed, row["texts"])
        self._notations = self._sample.detect(self._detector, columns)

    def scans(self, context: ReadContext, scratch: str) -> list[Scan]:
        cells = list(map(Field.cell, self._fields.values(), self._notations))
        entries = ", ".join(f"{literal(c.name)}, {cell.sql}" for c, cell in zip(self.columns, cells, strict=True))
        return [Scan(self._rows, cells, file=literal(self.label), record=f"to_json(named_struct({entries}))")]

    def redetect(self, suspects: Sequence[SuspectRow], ignored: int) -> bool:
        for suspect in suspects:
            self._sample.add_row(self.columns, suspect.raw)
        before, self._notations = self._notations, self._sample.detect(self._detector, self.columns)
        return self._notations != before

    def locate(self, suspect: SuspectRow) -> str:
        return f"the row {quoted(suspect.record)} of {self.label}"
