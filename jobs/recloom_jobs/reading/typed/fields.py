"""Finds declared columns in a schema. Parquet files and catalog tables both describe theirs in Arrow's types."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import identifier
from recloom_jobs.reading.columns import Column, match_name
from recloom_jobs.reading.scan import Cell
from recloom_jobs.reading.values.grammar import Notation
from recloom_jobs.reading.values.sql import NANOSECONDS

_SPARK_TYPES = {
    **{"int8": "tinyint", "int16": "smallint", "int32": "int", "int64": "bigint"},
    **{"uint8": "smallint", "uint16": "int", "uint32": "bigint", "uint64": "decimal(20,0)"},
    **{"float": "float", "double": "double", "bool": "boolean", "date32[day]": "date", "date64[ms]": "date"},
    **dict.fromkeys(("string", "large_string", "string_view", "binary", "large_binary"), "string"),
    "null": "void",
}
TIMES = ("timestamp", "timestamp_ntz", "date", NANOSECONDS)


@dataclass(frozen=True)
class Field:
    path: tuple[str, ...]
    type: Any

    @property
    def is_map(self) -> bool:
        return bool(pa.types.is_map(self.type))

    @property
    def stored_type(self) -> str | None:
        """Spark's type for the field, or for a map's values."""
        return _scalar_type(self.type.item_type if self.is_map else self.type)

    def cell(self, notation: Notation) -> Cell:
        sql = ".".join(map(identifier, self.path))
        if self.stored_type == "void" and not self.is_map:
            return Cell("cast(null AS string)", notation)
        if self.stored_type is None:
            return Cell(f"to_json({sql}, map('ignoreNullFields', 'false'))", notation)
        if self.is_map:
            sql = f"transform_keys({sql}, (key, entry) -> cast(key AS string))"
        return Cell(sql, notation, self.stored_type, self.is_map)

    def needs_parsing(self, column: Column) -> bool:
        """Whether its values are parsed as text, and so have a notation to detect."""
        is_text = self.stored_type in ("string", None) and column.scalar != "string"
        is_number = self.stored_type not in (*TIMES, "boolean") and column.scalar in ("timestamp", "boolean")
        return (
            is_text or is_number or (str(self.stored_type).startswith("decimal") and column.scalar in ("int", "long"))
        )


def fields_of(schema: Any) -> dict[str, Field]:
    """Every field by its dotted name. A top-level name wins over a nested one that reads the same."""

    def walk(parent: Any, path: tuple[str, ...]) -> Iterator[Field]:
        yield from (Field((*path, field.name), field.type) for field in parent)
        for field in parent:
            if pa.types.is_struct(field.type):
                yield from walk(field.type, (*path, field.name))

    found: dict[str, Field] = {}
    for field in walk(schema, ()):
        found.setdefault(".".join(field.path), field)
    return found


def find_field(column: Column, fields: dict[str, Field], label: str) -> Field | None:
    if (name := match_name(column.name, fields, label)) is None:
        return None
    field = fields[name]
    if not _can_hold(field, column):
        message = f"Column '{column.name}' of {label} is stored as {field.type}, which does not fit its declared type."
        raise InputError("wrong-column-type", message, "Declare another type. `recloom inspect` shows one that fits.")
    return field


def _can_hold(field: Field, column: Column) -> bool:
    if field.stored_type is None:
        return spark_type(field.type) is not None and (column.is_map or column.scalar == "string")
    if field.is_map != column.is_map:
        return column.is_map and field.stored_type in ("string", "void")
    return field.stored_type not in TIMES or column.scalar in ("timestamp", "string")


def _scalar_type(arrow: Any) -> str | None:
    if pa.types.is_dictionary(arrow):
        return _scalar_type(arrow.value_type)
    if pa.types.is_timestamp(arrow):
        return NANOSECONDS if arrow.unit == "ns" else "timestamp" if arrow.tz else "timestamp_ntz"
    if pa.types.is_decimal(arrow) and arrow.precision <= 38:
        return f"decimal({arrow.precision},{arrow.scale})"
    return _SPARK_TYPES.get(str(arrow))


def spark_type(arrow: Any) -> str | None:
    """The type that Spark reads a Parquet field as, if it can."""
    if pa.types.is_struct(arrow):
        form, inner = "struct<{}>", [(f"{identifier(field.name)}: ", field.type) for field in arrow]
    elif pa.types.is_map(arrow):
        form, inner = "map<{}>", [("", arrow.key_type), ("", arrow.item_type)]
    elif pa.types.is_list(arrow) or pa.types.is_large_list(arrow):
        form, inner = "array<{}>", [("", arrow.value_type)]
    else:
        scalar = _scalar_type(arrow)
        return {NANOSECONDS: "bigint", "void": "int"}.get(str(scalar), scalar)
    types = [(prefix, spark_type(entry)) for prefix, entry in inner]
    return form.format(", ".join(f"{prefix}{entry}" for prefix, entry in types)) if all(t for _, t in types) else None


def read_schema(fields: Sequence[Field], depth: int = 0) -> list[str]:
    """Lists only the wanted fields, so that another field of a type that Spark cannot read does no harm."""
    entries = []
    for name in dict.fromkeys(field.path[depth] for field in fields):
        below = [field for field in fields if field.path[depth] == name]
        whole = next((field for field in below if len(field.path) == depth + 1), None)
        inner = spark_type(whole.type) if whole else f"struct<{', '.join(read_schema(below, depth + 1))}>"
        entries.append(f"{identifier(name)} {inner}")
    return entries
