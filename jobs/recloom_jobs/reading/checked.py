"""Gives a scan its declared types, and marks the rows that do not fit them."""

from collections.abc import Sequence
from dataclasses import replace

from pyspark.sql import DataFrame

from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.scan import Cell, Scan
from recloom_jobs.reading.values.sql import STRICT_JSON, convert, is_among, whole_match


def checked(scan: Scan, columns: Sequence[Column]) -> DataFrame:
    """Has `raw0…` and `value0…`, `misfit` (the first column that does not fit), and the scan's own fields.

    Each step is a projection of its own, so that Spark works out a costly expression once.
    """
    cells = list(enumerate(zip(scan.cells, columns, strict=True)))
    frame = scan.frame.selectExpr(
        f"{scan.file} AS file",
        f"{scan.record} AS record",
        f"cast({scan.flaw} AS string) AS flaw",
        f"{scan.doubt} AS doubt",
        f"{scan.ignored} AS ignored",
        *(f"{cell.sql} AS raw{index}" for index, (cell, _) in cells),
    )
    frame = frame.selectExpr("*", *(f"{_given(f'raw{i}', cell, column)} AS given{i}" for i, (cell, column) in cells))
    frame = frame.selectExpr("*", *(f"{_value(f'given{i}', cell, column)} AS value{i}" for i, (cell, column) in cells))
    misfits = " ".join(f"WHEN {_misfit(index, cell, column)} THEN {index}" for index, (cell, column) in cells)
    worded = [
        f"(given{index} IS NULL AND raw{index} != '')"
        for index, (cell, column) in cells
        if column.nullable and cell.stored == "string" and not column.is_map
    ]
    doubts = [
        f"coalesce({_as_text(f'given{index}', cell)} RLIKE {whole_match(cell.spelling.doubtful)}, false)"
        for index, (cell, column) in cells
        if cell.spelling.doubtful and not column.is_map
    ]
    return frame.selectExpr(
        *("file", "record", "flaw", "ignored"),
        f"{' OR '.join(['doubt', *doubts])} AS doubt",
        f"CASE {misfits} END AS misfit",
        f"{' OR '.join(worded) or 'false'} AS worded",
        *(f"{replace(cell, sql=f'raw{index}').text} AS raw{index}" for index, (cell, _) in cells),
        *(f"value{index}" for index, _ in cells),
    )


def _as_text(value: str, cell: Cell) -> str:
    return convert(value, cell.stored, "string", cell.spelling)


def _present(value: str, cell: Cell) -> str:
    return f"if({is_among(value, cell.spelling.null_words)}, null, {value})" if cell.stored == "string" else value


def _given(raw: str, cell: Cell, column: Column) -> str:
    """The value, or null where it is missing."""
    if not column.is_map:
        return _present(raw, cell)
    entries = raw if cell.is_map else f"from_json({raw}, 'map<string, string>', {STRICT_JSON})"
    return f"transform_values({entries}, (key, entry) -> {_present('entry', cell)})"


def _value(given: str, cell: Cell, column: Column) -> str:
    if not column.is_map:
        return convert(given, cell.stored, column.scalar, cell.spelling)
    return f"transform_values({given}, (key, entry) -> {convert('entry', cell.stored, column.scalar, cell.spelling)})"


def _misfit(index: int, cell: Cell, column: Column) -> str:
    raw, given, value = f"raw{index}", f"given{index}", f"value{index}"
    if not column.is_map:
        return f"{value} IS NULL AND {given} IS NOT NULL" if column.nullable else f"{value} IS NULL"
    excused = "false" if not column.nullable else f"{raw if cell.is_map else _present(raw, cell)} IS NULL"
    allowed = _nulls_in(given) if column.nullable_values else "0"
    return f"if({value} IS NULL, NOT ({excused}), {_nulls_in(value)} > {allowed})"


def _nulls_in(entries: str) -> str:
    return f"size(filter(map_values({entries}), entry -> entry IS NULL))"
