"""Converts a scan's values to their declared types, and flags the rows that do not fit them."""

from collections.abc import Sequence
from dataclasses import replace

from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.scan import Cell, Scan
from recloom_jobs.reading.values.sql import STRICT_JSON, convert, full_match, is_in
from recloom_jobs.runtimes.relations import Relation


def validated(scan: Scan, columns: Sequence[Column]) -> Relation:
    """Gives the scan's own fields, `raw0…`, `value0…`, `has_null_word`, and the first `bad_column`.

    Each step is a projection of its own, so that Spark evaluates a costly expression once.
    """
    cells = list(zip(range(len(columns)), scan.cells, columns, strict=True))
    rows = scan.rows.select(
        f"{scan.file} AS file",
        f"{scan.record} AS record",
        f"cast({scan.malformed} AS string) AS malformed",
        f"{scan.atypical} AS atypical",
        f"{scan.ignored} AS ignored",
        *(f"{cell.sql} AS raw{i}" for i, cell, _ in cells),
    )
    rows = rows.select("*", *(f"{_given(f'raw{i}', cell, column)} AS given{i}" for i, cell, column in cells))
    rows = rows.select("*", *(f"{_value(f'given{i}', cell, column)} AS value{i}" for i, cell, column in cells))
    bad_columns = " ".join(f"WHEN {_is_bad(i, cell, column)} THEN {i}" for i, cell, column in cells)
    null_words = [
        f"(given{i} IS NULL AND raw{i} != '')"
        for i, cell, column in cells
        if column.nullable and cell.stored_type == "string" and not column.is_map
    ]
    atypical = [
        f"coalesce({_as_text(f'given{i}', cell)} RLIKE {full_match(cell.notation.atypical)}, false)"
        for i, cell, column in cells
        if cell.notation.atypical and not column.is_map
    ]
    return rows.select(
        *("file", "record", "malformed", "ignored"),
        f"{' OR '.join(['atypical', *atypical])} AS atypical",
        f"CASE {bad_columns} END AS bad_column",
        f"{' OR '.join(null_words) or 'false'} AS has_null_word",
        *(f"{replace(cell, sql=f'raw{i}').text} AS raw{i}" for i, cell, _ in cells),
        *(f"value{i}" for i, _, _ in cells),
    )


def _as_text(value: str, cell: Cell) -> str:
    return convert(value, cell.stored_type, "string", cell.notation)


def _unless_null_word(value: str, cell: Cell) -> str:
    return f"if({is_in(value, cell.notation.null_words)}, null, {value})" if cell.stored_type == "string" else value


def _given(raw: str, cell: Cell, column: Column) -> str:
    """The raw value, with null in place of each word that means null."""
    if not column.is_map:
        return _unless_null_word(raw, cell)
    entries = raw if cell.is_map else f"from_json({raw}, 'map<string, string>', {STRICT_JSON})"
    return f"transform_values({entries}, (key, entry) -> {_unless_null_word('entry', cell)})"


def _value(given: str, cell: Cell, column: Column) -> str:
    if not column.is_map:
        return convert(given, cell.stored_type, column.scalar, cell.notation)
    entry = convert("entry", cell.stored_type, column.scalar, cell.notation)
    return f"transform_values({given}, (key, entry) -> {entry})"


def _is_bad(index: int, cell: Cell, column: Column) -> str:
    raw, given, value = f"raw{index}", f"given{index}", f"value{index}"
    if not column.is_map:
        return f"{value} IS NULL AND {given} IS NOT NULL" if column.nullable else f"{value} IS NULL"
    may_be_null = "false" if not column.nullable else f"{raw if cell.is_map else _unless_null_word(raw, cell)} IS NULL"
    allowed = _nulls_in(given) if column.nullable_values else "0"
    return f"if({value} IS NULL, NOT ({may_be_null}), {_nulls_in(value)} > {allowed})"


def _nulls_in(entries: str) -> str:
    return f"size(filter(map_values({entries}), entry -> entry IS NULL))"
