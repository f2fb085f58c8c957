"""How the records of a CSV-like file are found and split."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from recloom_jobs.core.sql import literal
from recloom_jobs.reading.delimited.dialect import Dialect
from recloom_jobs.reading.delimited.header_and_totals import MAY_BE_TOTALS
from recloom_jobs.reading.text.layout import Layout, LineSql


@dataclass(frozen=True, kw_only=True)
class CsvLayout(Layout):
    dialect: Dialect
    width: int
    header: tuple[str, ...] | None
    lines_above_header: int
    lines_above_rows: int
    may_end_in_totals: bool
    """True while the end of the file has not been seen."""
    trim: bool
    positions: tuple[int, ...] = ()
    """The field of each provided column."""

    @property
    def names(self) -> list[str]:
        """A column without a name is called by its position."""
        header = [*(self.header or ()), *[""] * self.width]
        return [name or f"column{number}" for number, name in enumerate(header[: self.width], 1)]

    def records(self, lines: Iterable[str]) -> Iterator[tuple[int, str]]:
        below, first = islice(lines, self.lines_above_rows, None), self.lines_above_rows + 1
        found = self.dialect.join(below, self.width, first) if self.multiline else enumerate(below, first)
        is_blank = self.dialect.blank.fullmatch
        return (entry for entry in found if not is_blank(entry[1]))

    def cells(self, record: str) -> list[str] | None:
        fields = self.dialect.split(record)
        return [self.dialect.text(fields[at]) for at in self.positions] if len(fields) == self.width else None

    def line_sql(self) -> LineSql:
        dialect, width = self.dialect, self.width
        odd_quotes = f"""contains(line, '"') AND (size(parts) != {width} OR {dialect.misquoted_sql("line")})"""
        totals = f"line RLIKE {literal(MAY_BE_TOTALS)}" if self.may_end_in_totals else "false"
        wrong_width = f"concat('its number of fields is ', size(parts), ', not {width}')"
        return LineSql(
            parts=dialect.split_sql("line"),
            cells=[
                dialect.text_sql(f"get(parts, {position})", self.trim or column.scalar != "string")
                for column, position in zip(self.provided, self.positions, strict=True)
            ],
            blank=dialect.blank_sql("line"),
            malformed=f"if(size(parts) = {width}, null, {wrong_width})",
            atypical=f"({odd_quotes}) OR {totals}",
        )
