"""Rows that are written out in the pipeline. They become Parquet with no Spark job."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.parquet as pq

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading.bad_rows import expected
from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.values.grammar import Notation
from recloom_jobs.reading.values.parse import parser

_ARROW_TYPES = {
    "string": pa.string(),
    "int": pa.int32(),
    "long": pa.int64(),
    "double": pa.float64(),
    "boolean": pa.bool_(),
    "timestamp": pa.timestamp("us", "UTC"),
}


def as_parquet(columns: Sequence[Column], rows: Sequence[Sequence[object]]) -> bytes:
    arrays = {}
    for index, column in enumerate(columns):
        values = []
        for number, row in enumerate(rows, 1):
            try:
                values.append(_cell(row[index], column))
            except ValueError:
                value = row[index]
                found = "has no value" if value is None else f"holds {value!r}, which is not {expected(column)}"
                message = f"Cannot read row {number} of rows(): column '{column.name}' {found}."
                raise InputError("bad-row", message, "Correct the value or the column's type.") from None
        scalar = _ARROW_TYPES[column.scalar]
        arrays[column.name] = pa.array(values, pa.map_(pa.string(), scalar) if column.is_map else scalar)
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table(arrays), sink)
    return bytes(sink.getvalue())


def _cell(value: object, column: Column) -> object:
    if not column.is_map or value is None:
        return _scalar(value, column.scalar, column.nullable)
    if not isinstance(value, dict):
        raise ValueError(value)
    return [(key, _scalar(entry, column.scalar, column.nullable_values)) for key, entry in value.items()]


def _scalar(value: object, scalar: str, nullable: bool) -> object:
    if value is None and nullable:
        return None
    if scalar == "string" and isinstance(value, str):
        value.encode()  # Half a surrogate pair is a ValueError too.
        return value
    parsed = None if value is None or scalar == "string" else parser(scalar, Notation(plain=False))(str(value))
    if parsed is None:
        raise ValueError(value)
    return parsed
