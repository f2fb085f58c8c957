"""Reads one Parquet file on the driver, with Arrow."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading.listing import unreadable
from recloom_jobs.reading.typed.fields import Field
from recloom_jobs.store.files import Files


@contextmanager
def open_parquet(files: Files, uri: str) -> Iterator[Any]:
    try:
        with files.open(uri) as stream:
            if stream.read(4) != b"PAR1":
                fix = "Read text with csv() or jsonLines(), or narrow the path with a glob such as *.parquet."
                raise InputError("wrong-format", f"{uri} is not a Parquet file.", fix)
            # Spark reads its own old form of timestamp, INT96, as microseconds.
            yield pq.ParquetFile(stream, coerce_int96_timestamp_unit="us", buffer_size=1 << 20, pre_buffer=False)
    except (OSError, pa.ArrowException) as error:
        raise unreadable(uri, error) from None


def batches(parquet: Any, fields: Sequence[Field], size: int) -> Iterator[list[Any]]:
    """Each batch has an array for each field."""
    for batch in parquet.iter_batches(size, columns=list({field.path[0] for field in fields}), use_threads=False):
        yield [_nested(batch.column(field.path[0]), field.path[1:]) for field in fields]


def _nested(array: Any, path: Sequence[str]) -> Any:
    for name in path:
        array = array.flatten()[array.type.get_field_index(name)]
    return array


def _as_text(value: object) -> str | None:
    """Approximates Spark's cast of a stored value to a string."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, dict | list | bool):
        return json.dumps(value, default=str, ensure_ascii=False, separators=(",", ":"))
    return None if value is None else str(value)


def texts_of(array: Any) -> list[str | None]:
    values = array.to_pylist()
    if pa.types.is_map(array.type):
        values = [None if entries is None else {str(key): entry for key, entry in entries} for entries in values]
    return list(map(_as_text, values))
