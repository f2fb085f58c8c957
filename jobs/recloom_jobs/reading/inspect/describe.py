"""Puts together what `inspect` prints."""

from collections.abc import Sequence
from datetime import datetime

from recloom_jobs.reading.columns import Column, folded
from recloom_jobs.reading.inspect.contents import FIRST_ROWS, MAX_CELLS, Contents, Seen
from recloom_jobs.reading.inspect.infer import Inferred, infer, is_unix_time
from recloom_jobs.reading.inspect.text_contents import text_contents
from recloom_jobs.reading.listing import DataFile, empty, unreadable, with_content
from recloom_jobs.reading.options import CsvOptions
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.values.json_text import as_text, parse_object
from recloom_jobs.reading.values.parse import Value
from recloom_jobs.reading.values.spelling import Speller
from recloom_jobs.store.files import Files

VERSION = 1


def describe(files: Files, path: str, options: CsvOptions) -> dict[str, object]:
    found = with_content(files, path)
    parts = []
    for file in found:
        contents = _contents(files, file, options, MAX_CELLS // len(found))
        for key, value in file.partition.values.items():
            contents.columns.setdefault(key, Seen([value] * min(contents.rows, FIRST_ROWS), {value: None}))
        parts += [contents] if contents.rows else []
    if not parts:
        raise empty(path)
    whole = _merged(parts)
    columns, warnings = infer(whole.columns, Speller(options, path, whole.separator))
    spellings = [inferred.spelling for inferred in columns]
    firsts = [[_cell(text, inferred) for text in whole.columns[inferred.column.name].first] for inferred in columns]
    return {
        "version": VERSION,
        "format": whole.format,
        "files": len(found),
        "encoding": whole.guesses.pop("encoding", None),
        "separator": whole.separator,
        "header": whole.guesses.pop("header", None),
        "guesses": {
            **whole.guesses,
            "decimal": "," if any(spelling.decimal == "," for spelling in spellings) else ".",
            "dateOrder": next((spelling.date_order for spelling in spellings if spelling.date_order), None),
        },
        "warnings": [{"code": code, "message": message} for code, message in (*whole.warnings, *warnings)],
        "columns": [_summary(inferred) for inferred in columns],
        "rows": whole.rows,
        "inferredFromRows": whole.rows_seen,
        "firstRows": [dict(zip(whole.columns, row, strict=True)) for row in zip(*firsts, strict=True)],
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
    """The first file's form, and the columns that all the files have."""
    whole, *others = parts
    for part in others:
        by_name = {folded(name): seen for name, seen in part.columns.items()} | part.columns
        for name, seen in list(whole.columns.items()):
            other = by_name.get(name) or by_name.get(folded(name))
            if other is None or other.is_map != seen.is_map:
                del whole.columns[name]
                whole.warnings.append(("partial-column", f"Column '{name}' is left out, as only some files have it."))
                continue
            seen.add(other.first)
            seen.distinct |= other.distinct
            seen.stored = seen.stored if seen.stored == other.stored else None
        whole.rows += part.rows
        whole.rows_seen += part.rows_seen
        whole.warnings += part.warnings
    return whole


def _summary(inferred: Inferred) -> dict[str, object]:
    column, values = inferred.column, set(inferred.values.values())
    summary: dict[str, object] = {"name": column.name, "type": _type(column), "distinct": len(values)}
    if values and column.scalar not in ("string", "boolean"):
        low, high = min(values), max(values)
        summary |= {"min": _json(low, column), "max": _json(high, column), "mayBeUnixTime": is_unix_time(low, high)}
    if inferred.spelling.numeric_time:
        summary["numericTime"] = inferred.spelling.numeric_time
    return summary


def _type(column: Column) -> str:
    spelled = f"map<{column.scalar}{'?' * column.nullable_values}>" if column.is_map else column.scalar
    return spelled + "?" * column.nullable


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
