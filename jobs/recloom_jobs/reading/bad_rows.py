"""Says why a row is bad."""

from collections.abc import Sequence

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import literal
from recloom_jobs.reading.columns import Column, quoted
from recloom_jobs.reading.scan import Suspect

_WANTED = {
    "string": "text",
    "int": "a whole number within ±2.1 billion",
    "long": "a whole number of 64 bits",
    "double": "a finite number",
    "boolean": "true or false",
    "timestamp": "a time",
}
_SKIP = "set onBadRows: 'skip' to keep such rows aside"


def wanted(column: Column) -> str:
    return f"a map in which each value is {_WANTED[column.scalar]}" if column.is_map else _WANTED[column.scalar]


def reason_sql(column: Column, raw: str) -> str:
    return f"if(coalesce({raw}, '') = '', 'it has no value', {literal(f'it is not {wanted(column)}')})"


def flawed_row(place: str, flaw: str, record: str) -> InputError:
    return InputError("bad-row", f"Cannot read {place}: {flaw}: {quoted(record)}.", f"Correct the row, or {_SKIP}.")


def bad_row(suspect: Suspect, place: str, columns: Sequence[Column], count: int) -> InputError:
    if suspect.flaw is not None or suspect.column is None:
        error = flawed_row(place, str(suspect.flaw), suspect.record)
        message, fix = error.message, error.fix
    else:
        column, value = columns[suspect.column], suspect.values[suspect.column]
        found = f"holds {quoted(value)}, which is not {wanted(column)}" if value else "has no value"
        message = f"Cannot read {place}: column '{column.name}' {found}."
        fix = f"Correct the value or the column's type, or {_SKIP}."
        if not value:
            fix = f"End the column's type with ? to allow null, or {_SKIP}."
    return InputError("bad-row", message + (f" {count:,} rows are bad in all." if count > 1 else ""), fix)
