"""Counts the distinct values of all columns at once, as rows of (column, number, text, count)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from recloom_jobs.core.sql import id_text, identifier
from recloom_jobs.runtimes.relations import Relation, query

ROW = -1
"""A column that is null in every row, so that its count is the number of rows."""

# Each `part` is a range of the sorted values, so that no task need hold or sort a integer column.
_COUNTED = """
    SELECT *, coalesce(abs(number) < double('inf'), text IS NOT NULL) AS valid, spark_partition_id() AS part
    FROM (
      SELECT column, number, text, count(*) AS count
      FROM (SELECT inline({cells}) FROM input)
      GROUP BY column, number, text
      ORDER BY column, number, text
    )
"""


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    kind: Literal["number", "time", "category"]


def columns_of(types: Mapping[str, str], *, interactions: bool) -> list[Column]:
    """Ids are not amounts, even if they are numbers."""

    def column(name: str, type: str) -> Column:
        if type in ("int", "long", "double") and not (interactions and name in ("user", "item")):
            return Column(name, type, "number")
        return Column(name, type, "time" if type == "timestamp" else "category")

    return [column(*entry) for entry in types.items()]


def value_counts(rows: Relation, columns: list[Column]) -> Relation:
    """The column `valid` is false for null, NaN and the infinities."""
    single, keys = [_cell(ROW)], []
    for index, column in enumerate(columns):
        if column.type.startswith("map"):
            keys.append(f"transform(coalesce(map_keys(c{index}), array(NULL)), key -> {_cell(index, text='key')})")
        else:
            single.append(_scalar_cell(index, column))
    cells = ", ".join([f"array({', '.join(single)})", *keys])
    renamed = rows.select(*(f"{identifier(column.name)} AS c{index}" for index, column in enumerate(columns)))
    return query(_COUNTED.format(cells=f"concat({cells})" if keys else cells), input=renamed)


def _cell(index: int, number: str = "NULL", text: str = "NULL") -> str:
    return f"named_struct('column', {index}, 'number', double({number}), 'text', string({text}))"


def _scalar_cell(index: int, column: Column) -> str:
    value = f"c{index}"
    if column.kind == "category":
        return _cell(index, text=f"size({value})" if column.type == "vector" else id_text(value, column.type))
    if column.type in ("int", "double"):
        return _cell(index, value)
    integer = f"unix_micros({value})" if column.kind == "time" else value
    # The text tells apart large integers that are equal as doubles.
    return _cell(index, integer, f"if(abs(double({integer})) >= {2**53}, {integer}, NULL)")
