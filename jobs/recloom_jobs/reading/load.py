"""Writes a source's rows. A clean source takes one pass; only bad or atypical rows lead to more."""

import re
from collections.abc import Sequence
from itertools import count
from urllib.parse import unquote

from recloom_jobs.core.errors import JobError
from recloom_jobs.core.sql import identifier, literal
from recloom_jobs.reading.bad_rows import bad_row, reason_sql
from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.interface import ReadContext, ReadResult
from recloom_jobs.reading.listing import empty, unreadable
from recloom_jobs.reading.options import ReadOptions
from recloom_jobs.reading.scan import Reader, SuspectRow
from recloom_jobs.reading.validate import validated
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.runtimes.sql import Row, SqlSession

_FLAGS = {
    "good": "NOT ignored AND malformed IS NULL AND bad_column IS NULL",
    "bad": "NOT ignored AND (malformed IS NOT NULL OR bad_column IS NOT NULL)",
    "atypical": "NOT ignored AND atypical",
    "ignored": "ignored",
    "has_null_word": "NOT ignored AND has_null_word",
}
_ONE_PER_FILE_AND_COLUMN = """
    SELECT file, first(record) AS record, first(atypical) AS atypical, first(malformed) AS malformed, bad_column,
      first(raw) AS raw
    FROM suspects GROUP BY file, bad_column
"""
_MAX_SUSPECTS = 200
_MAX_PASSES = 4
# Hadoop reports in these words a compressed file that is truncated or corrupt beyond the sample.
_CORRUPTION = re.compile(
    r"Unexpected end of (?:input )?stream|(?:gzip stream )?CRC (?:failure|error)|invalid (?:block|distance) \w+"
)


def load(reader: Reader, options: ReadOptions, context: ReadContext, output: str) -> ReadResult:
    sql, columns, scratch = context.sql, reader.columns, f"{output}/_scratch"
    try:
        for passes in count(1):
            rows = _union([validated(scan, columns) for scan in reader.scans(context, scratch)])
            counts = _write_good_rows(sql, rows, columns, f"{output}/rows")
            bad, atypical = (
                _suspects(sql, rows, flag, columns) if counts[flag] else [] for flag in ("bad", "atypical")
            )
            if passes == _MAX_PASSES or not reader.redetect([*bad, *atypical], counts["ignored"]):
                break
        warnings = reader.warnings(counts["ignored"])
        if (null_words := counts["has_null_word"]) and options.null_values is None:
            message = f"In {null_words:,} of the rows of {reader.label}, a word such as NA was read as null."
            warnings.append(("null-words", f"{message} Set nullValues to choose the words."))
        if bad:
            error = bad_row(bad[0], reader.locate(bad[0]), columns, counts["bad"])
            if options.on_bad_rows == "stop" or not counts["good"]:
                context.files(output).remove(f"{output}/rows")
                raise error
            sql.write(_bad_rows(rows, columns), f"{output}/bad-rows")
            message = f"Bad rows were skipped, and are kept in {output}/bad-rows. {error.message}"
            warnings.append(("skipped-bad-rows", message))
        if not counts["good"]:
            raise empty(reader.label)
        return ReadResult(counts["good"], counts["bad"], warnings)
    except Exception as error:
        if not isinstance(error, JobError) and (cause := _CORRUPTION.search(str(error))):
            file = re.search(r"reading file (\S+?)\.?\s", str(error))
            raise unreadable(unquote(file[1]) if file else reader.label, OSError(cause[0])) from error
        raise
    finally:
        context.files(scratch).remove(scratch)


def _union(scans: Sequence[Relation]) -> Relation:
    inputs = {f"scan{number}": rows for number, rows in enumerate(scans)}
    return query(" UNION ALL ".join(f"TABLE {name}" for name in inputs), **inputs) if len(scans) > 1 else scans[0]


def _write_good_rows(sql: SqlSession, rows: Relation, columns: Sequence[Column], folder: str) -> Row:
    """Gives the number of rows with each flag."""
    values = {f"value{index}": identifier(column.name) for index, column in enumerate(columns)}
    return sql.write(
        rows.select(*values, *(f"{condition} AS {flag}" for flag, condition in _FLAGS.items())),
        folder,
        {flag: f"count_if({flag})" for flag in _FLAGS},
        then=lambda counted: counted.where("good").select(*(f"{value} AS {name}" for value, name in values.items())),
    )


def _suspects(sql: SqlSession, rows: Relation, flag: str, columns: Sequence[Column]) -> list[SuspectRow]:
    raw = ", ".join(f"raw{index}" for index in range(len(columns)))
    suspects = _flagged(rows, flag).select("file", "record", "atypical", "malformed", "bad_column", f"array({raw}) raw")
    found = sql.collect(query(f"TABLE suspects LIMIT {_MAX_SUSPECTS}", suspects=suspects))
    if len(found) == _MAX_SUSPECTS:
        # One file's bad rows must not hide those of the others.
        found += sql.collect(query(_ONE_PER_FILE_AND_COLUMN, suspects=suspects))
    return [SuspectRow(**row) for row in found]


def _bad_rows(rows: Relation, columns: Sequence[Column]) -> Relation:
    def of_bad_column(choices: list[str]) -> str:
        cases = " ".join(f"WHEN {index} THEN {choice}" for index, choice in enumerate(choices))
        return f"if(malformed IS NULL, CASE bad_column {cases} END, null)"

    raw = [f"raw{index}" for index in range(len(columns))]
    return _flagged(rows, "bad").select(
        "file",
        "record",
        f"{of_bad_column([literal(column.name) for column in columns])} AS column",
        f"{of_bad_column(raw)} AS value",
        f"coalesce(malformed, {of_bad_column(list(map(reason_sql, columns, raw)))}) AS reason",
    )


def _flagged(rows: Relation, flag: str) -> Relation:
    # The optimiser would push a deterministic filter down, and copy every conversion into it many times over.
    return rows.where(f"if(monotonically_increasing_id() >= 0, {_FLAGS[flag]}, false)")
