"""Finds the declared columns in a CSV-like file."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import literal
from recloom_jobs.reading.columns import Column, position_of, unknown_column
from recloom_jobs.reading.contract import Notice
from recloom_jobs.reading.delimited.margins import MAY_BE_TOTALS
from recloom_jobs.reading.delimited.table import Table, detect_table
from recloom_jobs.reading.options import CsvOptions
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.text.layout import Splitting


@dataclass(frozen=True)
class CsvLayout:
    table: Table
    provided: tuple[Column, ...]
    positions: tuple[int, ...]
    trim: bool

    @property
    def separator(self) -> str:
        return self.table.dialect.separator

    @property
    def multiline(self) -> bool:
        return self.table.multiline

    @property
    def ignored(self) -> tuple[str, ...]:
        return self.table.ignored

    @property
    def row_like(self) -> tuple[str, ...]:
        return self.table.row_like

    @property
    def totals(self) -> str | None:
        return self.table.totals

    @property
    def warnings(self) -> Sequence[Notice]:
        return self.table.warnings

    def records(self, lines: Iterable[str]) -> Iterator[tuple[int, str]]:
        return self.table.records(lines)

    def cells(self, record: str) -> list[str] | None:
        dialect = self.table.dialect
        fields = dialect.split(record)
        return [dialect.text(fields[at]) for at in self.positions] if len(fields) == self.table.width else None

    def splitting(self) -> Splitting:
        dialect, width = self.table.dialect, self.table.width
        odd_quotes = f"""contains(line, '"') AND (size(parts) != {width} OR {dialect.misquoted_sql("line")})"""
        totals = f"line RLIKE {literal(MAY_BE_TOTALS)}" if self.table.is_end_unseen else "false"
        return Splitting(
            parts=dialect.split_sql("line"),
            cells=[
                dialect.text_sql(f"get(parts, {position})", self.trim or column.scalar != "string")
                for column, position in zip(self.provided, self.positions, strict=True)
            ],
            blank=dialect.blank_sql("line"),
            flaw=f"if(size(parts) = {width}, null, concat('its number of fields is ', size(parts), ', not {width}'))",
            doubt=f"({odd_quotes}) OR {totals}",
        )


@dataclass(frozen=True)
class CsvFormat:
    options: CsvOptions

    def detect(self, file: TextFile, columns: Sequence[Column]) -> CsvLayout | None:
        folder_keys = list(file.partition.values)
        own = [column for column in columns if position_of(column.name, folder_keys, file.uri) is None]
        table = detect_table(file, self.options, [column.name for column in own])
        if table is None:
            return None
        if table.header is None:
            positions = _by_position(own, table, file.uri)
        else:
            names = names_of(table)
            positions = {c: at for c in columns if (at := position_of(c.name, names, file.uri)) is not None}
            positions |= {c: at for c, at in _numbered(own).items() if c not in positions and at < table.width}
            if missing := [column for column in own if column not in positions]:
                error = unknown_column(missing[0].name, [*names, *folder_keys], file.uri)
                by_position = f" To match by position, set header: false and skipLines: {table.top_lines}."
                raise error if positions else InputError(error.code, error.message, f"{error.fix}{by_position}")
        return CsvLayout(table, tuple(positions), tuple(positions.values()), self.options.trim)

    def confirm(self, files: Sequence[TextFile], columns: Sequence[Column]) -> None:
        """Each file has had to show every column on its own."""


def names_of(table: Table) -> list[str]:
    """A column with no name of its own is called by its position."""
    header = [*(table.header or ()), *[""] * table.width]
    return [name or f"column{number}" for number, name in enumerate(header[: table.width], 1)]


def _numbered(columns: Sequence[Column]) -> dict[Column, int]:
    return {c: int(match[1]) - 1 for c in columns if (match := re.fullmatch(r"column([1-9][0-9]*)", c.name))}


def _by_position(columns: Sequence[Column], table: Table, place: str) -> dict[Column, int]:
    numbered = _numbered(columns)
    positions = numbered if len(numbered) == len(columns) else {column: at for at, column in enumerate(columns)}
    for column, position in positions.items():
        if position >= table.width:
            found = f"it has no header, and {table.dialect.separator!r} divides its rows into {table.width}"
            fix = "Declare fewer columns, or set separator."
            raise InputError(
                "unknown-column", f"{place} has no column {position + 1} for '{column.name}': {found}.", fix
            )
    return positions
