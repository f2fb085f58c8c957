"""Collects the contents of a Parquet file."""

from typing import Any

import pyarrow as pa

from recloom_jobs.reading.inspect.contents import FIRST_ROWS, ROWS_PER_BATCH, ColumnValues, Contents
from recloom_jobs.reading.typed.fields import TIMES, Field, fields_of, spark_type
from recloom_jobs.reading.typed.parquet_file import batches, open_parquet, texts_of
from recloom_jobs.store.files import Files

_DECLARED = {
    **dict.fromkeys(("tinyint", "smallint", "int"), "int"),
    **dict.fromkeys(("float", "double"), "double"),
    **dict.fromkeys(TIMES, "timestamp"),
    "bigint": "long",
    "boolean": "boolean",
}


def parquet_contents(files: Files, uri: str, max_cells: int) -> Contents:
    with open_parquet(files, uri) as parquet:
        contents = Contents("parquet", rows=parquet.metadata.num_rows)
        fields = {}
        for name, field in fields_of(parquet.schema_arrow).items():
            if spark_type(field.type) is None and not pa.types.is_struct(field.type):
                contents.warnings.append(("unreadable-column", f"Column '{name}' is {field.type}, and cannot be read."))
            elif not pa.types.is_struct(field.type):
                fields[name] = field
                is_map = field.is_map and bool(field.stored_type)
                contents.columns[name] = ColumnValues(stored_type=_declared(field), is_map=is_map)
        for arrays in batches(parquet, list(fields.values()), ROWS_PER_BATCH):
            for seen, array in zip(contents.columns.values(), arrays, strict=True):
                seen.first += _texts(array[: FIRST_ROWS - len(seen.first)])
                seen.distinct.update(dict.fromkeys(_texts(array if array.type.num_fields else array.unique())))
            contents.rows_seen += len(arrays[0]) if arrays else 0
            if contents.rows_seen * len(fields) >= max_cells:
                break
    return contents


def _declared(field: Field) -> str | None:
    """The type to declare, or None where the values decide it."""
    stored = str(field.stored_type)
    return None if stored.startswith("decimal") else _DECLARED.get(stored, "string")


def _texts(array: Any) -> list[str | None]:
    if pa.types.is_timestamp(array.type):
        # Arrow would import pandas to make datetimes.
        array = array.cast(pa.timestamp(array.type.unit)).cast(pa.string())
    return texts_of(array)
