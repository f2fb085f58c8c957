"""Stages that give a ranked list of items for each user or item."""

from __future__ import annotations

from abc import abstractmethod
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from recloom_jobs._old import select, spread, write_rows
from recloom_jobs.core.errors import InputError
from recloom_jobs.serving.history import check_foldable
from recloom_jobs.stages.fitted import Fitted, LoadModel
from recloom_jobs.stages.ids import Side
from recloom_jobs.stages.indexes import IndexSearch
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import StoredTable, Table
from recloom_jobs.store.store import Note, Output

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.serving.lists import Vectors

_MERGED_VALUE = {"sum": "sum(value)", "mean": "avg(value)", "latest": "max(struct(time, value)).value"}

# Items that the model was not fitted to say nothing about a user.
_HISTORIES = """
    WITH pairs AS (SELECT user, item, {merged} AS value FROM rows GROUP BY user, item), histories AS (
      SELECT user, sort_array(collect_list(if(id IS NULL, NULL, struct(id, value)))) AS history
      FROM pairs LEFT JOIN items USING (item)
      GROUP BY user
    )
    SELECT user AS owner, history.id AS seen, history.value AS values FROM histories
"""


@step
class Lists(StoredTable):
    owner: ClassVar[Side] = "user"
    listed: ClassVar[str] = "item"
    by_cosine: ClassVar[bool] = False

    model: Fitted
    k: int
    allow: Table | None = None
    deny: Table | None = None
    exclude_seen: bool = True
    index: IndexSearch | None = None

    @abstractmethod
    def queries(self, run: Run) -> tuple[DataFrame, Vectors]:
        """A row for each list, with its `owner` and the items `seen`, and the way from such rows to vectors."""

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.serving.catalog import ship_shelf
        from recloom_jobs.serving.lists import Lister

        queries, vectors = self.queries(run)
        items = self._items(run)
        shelf = ship_shelf(run, self.model.saved(run), items, unit_length=self.by_cosine)
        lister = Lister(shelf, vectors, self.k, self.exclude_seen, self.index.shipped(run) if self.index else None)
        owner, item = dict(queries.dtypes)["owner"], dict(items.dtypes)["item"]
        rows = spread(run, queries, "owner").mapInArrow(
            lister, f"owner {owner}, rank int, listed {item}, score double, source string"
        )
        counts = write_rows(
            rows.toDF(self.owner, "rank", self.listed, "score", "source"),
            f"{folder}/rows",
            lists="count_if(rank = 1)",
            popular="count_if(rank = 1 AND source = 'popular')",
        )
        return Output(folder, counts["rows"], notes=self._notes(counts))

    def asked_for(self, run: Run, chosen: Table | None) -> DataFrame:
        """The (owner, id, features) of the chosen users or items, or of all. The last two are null if unknown."""
        ids = self.model.ids(run, self.owner).select(self.owner, "id")
        if chosen is not None:
            ids = _distinct(chosen.frame(run), self.owner, ids).join(ids, self.owner, "left")
        factors = self.model.part(run, f"{self.owner}Factors")
        return ids.withColumnRenamed(self.owner, "owner").join(factors, "id", "left")

    def _items(self, run: Run) -> DataFrame:
        items = self.model.ids(run, "item").selectExpr("id", "item", "true AS allowed")
        for table, absence in ((self.allow, "NOT NULL"), (self.deny, "NULL")):
            if table is not None:
                marked = _distinct(table.frame(run), "item", items).selectExpr("item", "true AS marked")
                joined = items.join(marked, "item", "left")
                items = joined.selectExpr("id", "item", f"allowed AND marked IS {absence} AS allowed")
        return items

    def _notes(self, counts: dict[str, int]) -> list[Note]:
        if not counts["rows"]:
            cause = f"no {self.owner} was asked for, or no item that the model knows is left to list"
            return [Note("no-lists", f"There are no rows: {cause}. Check the ids, and allow and deny.")]
        if counts["popular"]:
            unknown = f"The model knows nothing of {counts['popular']:,} of {counts['lists']:,} {self.owner}s"
            return [Note("popular-fallback", f"{unknown}. They got the most popular items, with source 'popular'.")]
        return []


@step
class Recommend(Lists):
    kind = "Recommend"

    users: Table | None = None

    def queries(self, run: Run) -> tuple[DataFrame, Vectors]:
        from recloom_jobs.serving.lists import saved_vectors

        return self.asked_for(run, self.users).join(self.model.part(run, "seenItems"), "id", "left"), saved_vectors


@step
class SimilarItems(Lists):
    kind = "SimilarItems"
    owner = "item"
    listed = "similar"
    by_cosine = True

    items: Table | None = None

    def check(self, run: Run) -> None:
        if isinstance(self.model, LoadModel) and not self.model.saved(run).latent_rank:
            message = "similarItems needs a model with factors, and this one only ranks items alike for everyone."
            raise InputError("no-factors", message, "Use als, sgd or lightfm.")

    def queries(self, run: Run) -> tuple[DataFrame, Vectors]:
        from recloom_jobs.serving.lists import unit_vectors

        itself = "if(id IS NULL, NULL, array(id)) AS seen"
        vectors = partial(unit_vectors, self.model.saved(run).latent_rank)
        return self.asked_for(run, self.items).selectExpr("owner", "features", itself), vectors


@step
class FoldIn(Lists):
    """Each user's vector is solved from these rows alone, merged and weighted as the fitted ones were."""

    kind = "FoldIn"

    rows: Table

    def check(self, run: Run) -> None:
        if isinstance(self.model, LoadModel):
            check_foldable(self.model.saved(run).manifest)

    def queries(self, run: Run) -> tuple[DataFrame, Vectors]:
        from recloom_jobs.serving.lists import folded_vectors

        manifest, rows = self.model.saved(run).manifest, self.rows.frame(run)
        rule = "mean" if manifest["merge"] == "latest" and "time" not in rows.columns else manifest["merge"]
        sql = _HISTORIES.format(merged=_MERGED_VALUE[rule])
        items = self.model.ids(run, "item").join(self.model.part(run, "itemFactors"), "id", "semi")
        return select(run, sql, rows=rows, items=items), partial(folded_vectors, manifest)


def _distinct(rows: DataFrame, column: str, typed_as: DataFrame) -> DataFrame:
    return rows.select(rows[column].cast(typed_as.schema[column].dataType)).where(f"{column} IS NOT NULL").distinct()
