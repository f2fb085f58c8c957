"""A table's rows as numbers that a forest can take. All that is learned here comes from the training rows alone."""

from __future__ import annotations

from dataclasses import field
from typing import TYPE_CHECKING, Any

from recloom_jobs._old import read_rows, select, write_rows
from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import count_unsound
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.regression import tally_errors
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import Query
from recloom_jobs.store.store import Output

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

MOST_BINS = 4096
_FOLDS = 5
# A category's mean is taken as if it had this many more rows at the overall mean.
_DAMPING = 10


@step
class Examples(Query):
    """From SQL that gives (row, held_out, label, x0, x1, …), where `row` is a hash and a text column is categorical.

    Each x becomes a number: a missing one lies below all others, and a category is its mean label. A training row's
    comes from the other folds alone, or a rare category would give its own label away. A column with few enough
    categories also gets their indexes, as k0, k1, ….
    """

    kind = "Examples"

    target: str = field(compare=False)

    def compute(self, run: Run, folder: str) -> Output:
        from pyspark.sql.functions import expr

        rows = self.selected(run)
        kinds = {name: kind for name, kind in rows.dtypes if name.startswith("x")}
        facts = self._survey(rows, kinds)
        rows = rows.selectExpr("*", f"if(held_out, {_FOLDS}, int(pmod(xxhash64(row), {_FOLDS}))) AS fold")
        train, columns = rows.where("NOT held_out"), ["row", "held_out", "label"]
        for name, kind in kinds.items():
            if kind != "string":
                lowest = facts[name] or 0.0
                columns.append(f"if({_is_finite(name)}, {name}, {lowest - abs(lowest) - 1!r}D) AS {name}")
                continue
            indexed = facts[name] <= MOST_BINS
            codes = select(run, _codes_sql(name, facts["mean"], indexed=indexed), train=train)
            rows = rows.join(codes, expr(f"{name} <=> {name}_category"), "left")
            # Rounded, so that the order of a sum leaves no trace.
            columns.append(f"double(float(coalesce({name}_means[fold], {facts['mean']!r}D))) AS {name}")
            columns += [f"double(coalesce({name}_index, 0)) AS k{name[1:]}"] if indexed else []

        written = write_rows(rows.selectExpr(*columns), f"{folder}/rows")["rows"]
        held_out = read_rows(run, f"{folder}/rows").where("held_out")
        guessed = held_out.selectExpr("0 AS variant", "row", "label", f"{facts['mean']!r}D AS prediction")
        run.files(folder).write(f"{folder}/mean.parquet", tally_errors(guessed)[0].to_bytes())
        categories = [facts[name] if kind == "string" else None for name, kind in kinds.items()]
        return Output(folder, written, {"mean": facts["mean"], "heldOut": facts["held_out"], "categories": categories})

    def tally_of_mean(self, run: Run) -> MetricAccumulator:
        """The errors of predicting the training rows' mean for every held-out row."""
        folder = run.output(self).folder
        with run.files(folder).open(f"{folder}/mean.parquet") as stream:
            return MetricAccumulator.from_bytes(stream.read())

    def _survey(self, rows: DataFrame, kinds: dict[str, str]) -> dict[str, Any]:
        """Under a column's name: its number of categories, null being one, or its lowest number."""
        by_column = [
            f"count(DISTINCT if(held_out, NULL, struct({name}))) AS {name}"
            if kind == "string"
            else f"min(if(NOT held_out AND {_is_finite(name)}, {name}, NULL)) AS {name}"
            for name, kind in kinds.items()
        ]
        totals = ["avg(if(held_out, NULL, label)) AS mean", "count_if(held_out) AS held_out", "count(*) AS rows"]
        facts = rows.selectExpr(*totals, f"{count_unsound('label')} AS unsound", *by_column).collect()[0].asDict()
        if facts["unsound"]:
            where = f"{facts['unsound']:,} of {facts['rows']:,} rows"
            raise InputError(
                "null-target",
                f"The target, '{self.target}', is null, NaN or infinite in {where}.",
                "Leave those rows out with .filter(…) before the split.",
            )
        return facts


def _is_finite(name: str) -> str:
    return f"abs({name}) < double('inf')"


def _codes_sql(name: str, mean: float, *, indexed: bool) -> str:
    """A row for each category, with its mean for each fold and then for held-out rows. The commonest has index 0."""
    means = ", ".join(
        f"{mean!r}D + sum(if(fold = {fold}, 0, label - {mean!r}D)) / (count_if(fold != {fold}) + {_DAMPING})"
        for fold in range(_FOLDS + 1)
    )
    index = f", row_number() OVER (ORDER BY count(*) DESC, {name}) - 1 AS {name}_index" if indexed else ""
    return f"SELECT {name} AS {name}_category, array({means}) AS {name}_means{index} FROM train GROUP BY {name}"
