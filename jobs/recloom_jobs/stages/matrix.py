"""The rows that a model is fitted to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import count_unsound
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.stages.features import Features
from recloom_jobs.stages.ids import Ids
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import Query
from recloom_jobs.store.store import Note, Output
from recloom_jobs.tuning.data import StoredData, TrainingMatrix

_INDEXED = """
    SELECT user_index AS user, item_index AS item, float(value) AS value, events
    FROM pairs JOIN users USING (user) JOIN items USING (item)
"""

_MERGED_BY = {"sum": "their values were summed", "latest": "the latest value was kept", "mean": "their mean was taken"}


@step
class Pairs(Query):
    """SQL that gives one row a pair, as (user, item, value, events), to be indexed by `ids`."""

    ids: Ids
    merge: str

    def evaluated(self, run: Run) -> Relation:
        # Most pairs have one row, so merging them before the shuffle, as Spark would, costs more than it saves.
        return query(
            self.text, input=query("SELECT * FROM input DISTRIBUTE BY user", input=self.inputs["input"].relation(run))
        )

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
        users, items = self.ids.indexes(run, "user"), self.ids.indexes(run, "item")
        indexed = query(_INDEXED, pairs=self.evaluated(run), users=users, items=items)
        checks = {"repeated": "count_if(events > 1)", "unsound": count_unsound("value")}
        counts = run.sql.write(indexed, f"{folder}/rows", checks)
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
            [[mean]] = (row.values() for row in run.sql.collect(query(sql, input=self.inputs["input"].relation(run))))
            return {"meanLength": mean}

        return [{"name": each.name, **each.options, **measured(each.mean_length_sql)} for each in self.weightings]

    def data(self, run: Run) -> TrainingMatrix:
        sides = (self.user_features, self.item_features)
        features = (StoredData(*each.key_and_output(run)) if each else None for each in sides)
        return TrainingMatrix(*self.key_and_output(run), self.ids.data(run), bool(self.weightings), *features)
