"""The options of dsl/read-options.ts. An option that is None is detected."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

DecimalMark = Literal[".", ","]
DateOrder = Literal["dayFirst", "monthFirst"]
NumericTime = Literal["seconds", "milliseconds", "microseconds", "nanoseconds", "spreadsheet", "yyyymmdd"]
Quotes = Literal["doubled", "backslash", "none"]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    on_bad_rows: Literal["stop", "skip"] = "stop"
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    numeric_time: NumericTime | None = None
    null_values: Sequence[str] | None = None


@dataclass(frozen=True, kw_only=True)
class TextOptions(ReadOptions):
    encoding: str | None = None


@dataclass(frozen=True, kw_only=True)
class CsvOptions(TextOptions):
    separator: str | None = None
    header: bool | None = None
    skip_lines: int | None = None
    quotes: Quotes | None = None
    totals_row: bool | None = None
    trim: bool = True
