"""The messages that say why a row is bad."""

from collections.abc import Sequence

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import literal
from recloom_jobs.reading.columns import Column, quoted
from recloom_jobs.reading.scan import SuspectRow

_EXPECTED = {
    "string": "text",
    "int": "a whole number within ±2.1 billion",
    "long": "a whole number of 64 bits",
    "double": "a finite number",
    "boolean": "true or false",
    "timestamp": "a time",
}
_SKIP = "set onBadRows: 'skip' to keep such rows aside"


def expected(column: Column) -> str:
    return f"a map in which each value is {_EXPECTED[column.scalar]}" if column.is_map else _EXPECTED[column.scalar]


def reason_sql(column: Column, raw: str) -> str:
    return f"if(coalesce({raw}, '') = '', 'it has no value', {literal(f'it is not {expected(column)}')})"


def malformed_row(place: str, reason: str, record: str) -> InputError:
    return InputError("bad-row", f"Cannot read {place}: {reason}: {quoted(record)}.", f"Correct the row, or {_SKIP}.")


def bad_row(suspect: SuspectRow, place: str, columns: Sequence[Column], count: int) -> InputError:
    if suspect.malformed is not None or suspect.bad_column is None:
        error = malformed_row(place, str(suspect.malformed), suspect.record)
        message, fix = error.message, error.fix
    else:
        column, value = columns[suspect.bad_column], suspect.raw[suspect.bad_column]
        found = f"holds {quoted(value)}, which is not {expected(column)}" if value else "has no value"
        message = f"Cannot read {place}: column '{column.name}' {found}."
        fix = f"Correct the value or the column's type, or {_SKIP}."
        if not value:
            fix = f"End the column's type with ? to allow null, or {_SKIP}."
    return InputError("bad-row", message + (f" {count:,} rows are bad in all." if count > 1 else ""), fix)
