"""A table's columns as numbers that a forest can take. All that is learnt here comes from the training rows alone.

The table has (row, held_out, label, x0, x1, …), where `row` is a hash and a text column is categorical. Each x becomes
a number: a missing one lies below all others, and a category is target-encoded as its mean label. A training row's
mean comes from the other folds alone, or a rare category would give its own label away. A column with few enough
categories also gets their indexes, as k0, k1, ….
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import count_unsound
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.runtimes.sql import Row, SqlSession

_MAX_BINS = 4096
_FOLDS = 5
# A category's mean is taken as if it had this many more rows at the overall mean.
_DAMPING = 10


@dataclass(frozen=True)
class Encoded:
    rows: Relation
    mean: float
    """The training rows' mean label."""
    held_out: int
    categories: Sequence[int | None]
    """Each column's number of categories, or None if it is numeric."""


def encode(sql: SqlSession, rows: Relation, target: str) -> Encoded:
    """`target` names the label in errors."""
    types = {name: type for name, type in sql.columns(rows).items() if name.startswith("x")}
    summary = _summarise(sql, rows, types, target)
    mean = f"{summary['mean']!r}D"
    columns, joins = ["row", "held_out", "label"], []
    for name, type in types.items():
        if type != "string":
            lowest = summary[name] or 0.0
            columns.append(f"if({_is_finite(name)}, {name}, {lowest - abs(lowest) - 1!r}D) AS {name}")
            continue
        indexed = summary[name] <= _MAX_BINS
        joins.append(f"LEFT JOIN ({_codes_sql(name, mean, indexed=indexed)}) ON {name} <=> {name}_category")
        # The mean is rounded, so that the order of a sum leaves no trace.
        columns.append(f"double(float(coalesce({name}_means[fold], {mean}))) AS {name}")
        columns += [f"double(coalesce({name}_index, 0)) AS k{name[1:]}"] if indexed else []
    with_folds = rows.select("*", f"if(held_out, {_FOLDS}, int(pmod(xxhash64(row), {_FOLDS}))) AS fold")
    encoded = query(f"SELECT {', '.join(columns)} FROM examples {' '.join(joins)}", examples=with_folds)
    categories = [summary[name] if type == "string" else None for name, type in types.items()]
    return Encoded(encoded, summary["mean"], summary["held_out"], categories)


def with_inputs(rows: Relation, count: int, indexed: Mapping[int, int]) -> Relation:
    """Encoded rows as (held_out, row, label, inputs). The `indexed` columns go in as their categories' indexes."""
    inputs = ", ".join(f"{'k' if index in indexed else 'x'}{index}" for index in range(count))
    return rows.select("held_out", "row", "label", f"array({inputs}) AS inputs")


def _summarise(sql: SqlSession, rows: Relation, types: Mapping[str, str], target: str) -> Row:
    """Under a column's name it gives the number of categories, null being one, or the lowest number."""
    by_column = [
        f"count(DISTINCT if(held_out, NULL, struct({name}))) AS {name}"
        if type == "string"
        else f"min(if(NOT held_out AND {_is_finite(name)}, {name}, NULL)) AS {name}"
        for name, type in types.items()
    ]
    totals = ["avg(if(held_out, NULL, label)) AS mean", "count_if(held_out) AS held_out", "count(*) AS rows"]
    [summary] = sql.collect(rows.select(*totals, f"{count_unsound('label')} AS unsound", *by_column))
    if summary["unsound"]:
        raise InputError(
            "null-target",
            f"The target, '{target}', is null, NaN or infinite in {summary['unsound']:,} of {summary['rows']:,} rows.",
            "Leave those rows out with .filter(…) before the split.",
        )
    return summary


def _is_finite(name: str) -> str:
    return f"abs({name}) < double('inf')"


def _codes_sql(name: str, mean: str, *, indexed: bool) -> str:
    """A row for each category, with its mean for each fold and then for held-out rows. The commonest has index 0."""
    means = ", ".join(
        f"{mean} + sum(if(fold = {fold}, 0, label - {mean})) / (count_if(fold != {fold}) + {_DAMPING})"
        for fold in range(_FOLDS + 1)
    )
    index = f", row_number() OVER (ORDER BY count(*) DESC, {name}) - 1 AS {name}_index" if indexed else ""
    columns = f"{name} AS {name}_category, array({means}) AS {name}_means{index}"
    return f"SELECT {columns} FROM examples WHERE NOT held_out GROUP BY {name}"
