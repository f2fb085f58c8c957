"""A table of any columns as one of (column, number, text, count), with a row for each value that a column holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from pyspark.sql import DataFrame

from recloom_jobs._old import select
from recloom_jobs.core.sql import id_text
from recloom_jobs.stages.step import Run

ROW = -1
"""A column that is null in every row, by which the rows are counted."""

# Each `piece` is a range of the sorted values, so that no task need hold or sort a whole column.
_COUNTED = """
    SELECT *, coalesce(abs(number) < double('inf'), text IS NOT NULL) AS sound, spark_partition_id() AS piece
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


def count_cells(run: Run, rows: DataFrame, columns: list[Column]) -> DataFrame:
    """`sound` is false for null, NaN and the infinities."""
    single, keys = [_cell(ROW)], []
    for index, column in enumerate(columns):
        if column.type.startswith("map"):
            keys.append(f"transform(coalesce(map_keys(c{index}), array(NULL)), key -> {_cell(index, text='key')})")
        else:
            single.append(_cell_of(index, column))
    cells = ", ".join([f"array({', '.join(single)})", *keys])
    # Under plain names, so that the user's own need not pass through SQL.
    places = {column.name: f"c{index}" for index, column in enumerate(columns)}
    renamed = rows.toDF(*(places[name] for name in rows.columns))
    return select(run, _COUNTED.format(cells=f"concat({cells})" if keys else cells), input=renamed)


def _cell(index: int, number: str = "NULL", text: str = "NULL") -> str:
    return f"named_struct('column', {index}, 'number', double({number}), 'text', string({text}))"


def _cell_of(index: int, column: Column) -> str:
    value = f"c{index}"
    if column.kind == "category":
        return _cell(index, text=f"size({value})" if column.type == "vector" else id_text(value, column.type))
    if column.type in ("int", "double"):
        return _cell(index, value)
    whole = f"unix_micros({value})" if column.kind == "time" else value
    # The text tells apart what a double cannot.
    return _cell(index, whole, f"if(abs(double({whole})) >= {2**53}, {whole}, NULL)")
