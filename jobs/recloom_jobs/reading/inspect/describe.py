"""Puts together what `inspect` prints."""

from collections.abc import Sequence
from datetime import datetime

from recloom_jobs.reading.columns import Column, normalised
from recloom_jobs.reading.inspect.contents import FIRST_ROWS, MAX_CELLS, ColumnValues, Contents
from recloom_jobs.reading.inspect.infer import Inferred, infer, is_unix_time
from recloom_jobs.reading.inspect.text_contents import text_contents
from recloom_jobs.reading.listing import DataFile, empty, non_empty_files, unreadable
from recloom_jobs.reading.options import CsvOptions
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.values.json_text import as_text, parse_object
from recloom_jobs.reading.values.notation import NotationDetector
from recloom_jobs.reading.values.parse import Value
from recloom_jobs.store.files import Files

VERSION = 1


def describe(files: Files, path: str, options: CsvOptions) -> dict[str, object]:
    found = non_empty_files(files, path)
    parts = []
    for file in found:
        contents = _contents(files, file, options, MAX_CELLS // len(found))
        for key, value in file.partition.values.items():
            contents.columns.setdefault(key, ColumnValues([value] * min(contents.rows, FIRST_ROWS), {value: None}))
        parts += [contents] if contents.rows else []
    if not parts:
        raise empty(path)
    merged = _merged(parts)
    columns, warnings = infer(merged.columns, NotationDetector(options, path, merged.separator))
    notations = [inferred.notation for inferred in columns]
    firsts = [[_cell(text, inferred) for text in merged.columns[inferred.column.name].first] for inferred in columns]
    return {
        "version": VERSION,
        "format": merged.format,
        "files": len(found),
        "encoding": merged.guesses.pop("encoding", None),
        "separator": merged.separator,
        "header": merged.guesses.pop("header", None),
        "guesses": {
            **merged.guesses,
            "decimal": "," if any(notation.decimal == "," for notation in notations) else ".",
            "dateOrder": next((notation.date_order for notation in notations if notation.date_order), None),
        },
        "warnings": [{"code": code, "message": message} for code, message in (*merged.warnings, *warnings)],
        "columns": [_summary(inferred) for inferred in columns],
        "rows": merged.rows,
        "inferredFromRows": merged.rows_seen,
        "firstRows": [dict(zip(merged.columns, row, strict=True)) for row in zip(*firsts, strict=True)],
    }


def _contents(files: Files, file: DataFile, options: CsvOptions, max_cells: int) -> Contents:
    try:
        with files.open(file.uri) as stream:
            is_parquet = stream.read(4) == b"PAR1"
    except OSError as error:
        raise unreadable(file.uri, error) from None
    if not is_parquet:
        return text_contents(TextFile(files, file, options.encoding), options, max_cells)
    from recloom_jobs.reading.inspect.parquet_contents import parquet_contents

    return parquet_contents(files, file.uri, max_cells)


def _merged(parts: Sequence[Contents]) -> Contents:
    """The first file's format, and the columns that all the files have."""
    merged, *others = parts
    for part in others:
        by_name = {normalised(name): values for name, values in part.columns.items()} | part.columns
        for name, values in list(merged.columns.items()):
            other = by_name.get(name) or by_name.get(normalised(name))
            if other is None or other.is_map != values.is_map:
                del merged.columns[name]
                merged.warnings.append(("partial-column", f"Column '{name}' is left out, as only some files have it."))
                continue
            values.add(other.first)
            values.distinct |= other.distinct
            values.stored_type = values.stored_type if values.stored_type == other.stored_type else None
        merged.rows += part.rows
        merged.rows_seen += part.rows_seen
        merged.warnings += part.warnings
    return merged


def _summary(inferred: Inferred) -> dict[str, object]:
    column, values = inferred.column, set(inferred.values.values())
    summary: dict[str, object] = {"name": column.name, "type": _type(column), "distinct": len(values)}
    if values and column.scalar not in ("string", "boolean"):
        low, high = min(values), max(values)
        summary |= {"min": _json(low, column), "max": _json(high, column), "mayBeUnixTime": is_unix_time(low, high)}
    if inferred.notation.numeric_time:
        summary["numericTime"] = inferred.notation.numeric_time
    return summary


def _type(column: Column) -> str:
    type = f"map<{column.scalar}{'?' * column.nullable_values}>" if column.is_map else column.scalar
    return type + "?" * column.nullable


def _cell(text: str | None, inferred: Inferred) -> object:
    def scalar(entry: str | None) -> object:
        return _json(inferred.values[entry], inferred.column) if entry in inferred.values else None

    if text is None or not inferred.column.is_map:
        return scalar(text)
    return {key: scalar(as_text(entry)) for key, entry in (parse_object(text) or {}).items()}


def _json(value: Value, column: Column) -> object:
    if isinstance(value, datetime):
        precision = "microseconds" if value.microsecond % 1000 else "milliseconds"
        return value.isoformat(timespec=precision).replace("+00:00", "Z")
    return str(value) if column.scalar == "long" else value
