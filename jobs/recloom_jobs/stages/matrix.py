"""The rows that a model is fitted to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from recloom_jobs._old import select, write_rows
from recloom_jobs.core.arrays import Size
from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import count_unsound
from recloom_jobs.stages.features import Features
from recloom_jobs.stages.ids import Ids
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import Query
from recloom_jobs.store.store import Note, Output

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_MERGED_BY = {"sum": "their values were summed", "latest": "the latest value was kept", "mean": "their mean was taken"}


@step
class Pairs(Query):
    """SQL that gives one row a pair, as (user, item, value, events), to be indexed by `ids`."""

    ids: Ids
    merge: str

    def selected(self, run: Run) -> DataFrame:
        # Most pairs have one row, so merging them before the shuffle, as Spark would, costs more than it saves.
        by_user = {alias: table.frame(run).repartition("user") for alias, table in self.inputs.items()}
        return select(run, self.sql, **by_user)

    def merge_notes(self, repeated: int, which: str) -> list[Note]:
        if not repeated:
            return []
        message = (
            f"{repeated:,} {which} pairs had more than one row: {_MERGED_BY[self.merge]}. To choose, use .merge(…)."
        )
        return [Note("merged-pairs", message)]


@dataclass(frozen=True)
class Weighting:
    kind = "Weighting"

    name: str
    options: Mapping[str, float]
    mean_length_sql: str | None = None


@step
class Matrix(Pairs):
    """Merged and weighted training rows, as (user, item, value) with indexes for ids."""

    kind = "Matrix"

    weightings: Sequence[Weighting] = field(default=(), compare=False)
    """What the SQL applies, for a saved model to apply to the rows of new users."""
    user_features: Features | None = None
    item_features: Features | None = None

    def compute(self, run: Run, folder: str) -> Output:
        pairs = self.selected(run).join(self.ids.side(run, "user"), "user").join(self.ids.side(run, "item"), "item")
        indexed = pairs.selectExpr("user_index AS user", "item_index AS item", "float(value) AS value", "events")
        counts = write_rows(indexed, f"{folder}/rows", repeated="count_if(events > 1)", unsound=count_unsound("value"))
        if counts["unsound"]:
            raise InputError(
                "bad-weight",
                f"After merging and weighting, {counts['unsound']:,} values are not finite 32-bit numbers.",
                "weigh('log') needs values above -1, and 'bm25' positive ones. Filter or clip them first.",
            )
        if not counts["rows"]:
            raise InputError("no-rows", "The preparation leaves no training rows.", "Loosen its filters.")
        return Output(folder, counts["rows"], notes=self.merge_notes(counts["repeated"], "training"))

    def describe_weightings(self, run: Run) -> list[dict[str, Any]]:
        def measured(sql: str | None) -> dict[str, float]:
            if sql is None:
                return {}
            return {"meanLength": select(run, sql, input=self.inputs["input"].frame(run)).collect()[0][0]}

        return [{"name": each.name, **each.options, **measured(each.mean_length_sql)} for each in self.weightings]

    def size(self, run: Run) -> Size:
        return Size(run.output(self).rows, self.ids.count(run, "user"), self.ids.count(run, "item"))
