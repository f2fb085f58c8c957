"""Stages that give a ranked list of items for each user or item."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar

from recloom_jobs.core.errors import InputError
from recloom_jobs.runtimes.relations import Relation
from recloom_jobs.serving.history import fold_in_model
from recloom_jobs.stages.fitted import Fitted, LoadModel
from recloom_jobs.stages.indexes import IndexSearch
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import StoredTable, Table
from recloom_jobs.store.store import Note, Output

if TYPE_CHECKING:
    from recloom_jobs.serving.batch import QueryRows

_COUNTS = {"lists": "count_if(rank = 1)", "popular": "count_if(rank = 1 AND source = 'popular')"}


@step
class Lists(StoredTable):
    query_column: ClassVar[str] = "user"
    item_column: ClassVar[str] = "item"

    model: Fitted
    k: int
    allow: Table | None = None
    deny: Table | None = None
    exclude_seen: bool = True
    index: IndexSearch | None = None

    @abstractmethod
    def queries(self, run: Run) -> QueryRows: ...

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.serving.batch import ranked_lists

        lists = ranked_lists(
            self.model.tables(run),
            self.queries(run),
            k=self.k,
            allow=_relation(run, self.allow),
            deny=_relation(run, self.deny),
            exclude_seen=self.exclude_seen,
            index=self.index.shared(run) if self.index else None,
        )
        rows = lists.select(
            f"query_id AS {self.query_column}", "rank", f"item AS {self.item_column}", "score", "source"
        )
        counts = run.sql.write(rows, f"{folder}/rows", _COUNTS)
        return Output(folder, counts["rows"], notes=self._notes(counts))

    def _notes(self, counts: dict[str, int]) -> list[Note]:
        side = self.query_column
        if not counts["rows"]:
            cause = f"no {side} was asked for, or no item that the model knows is left to list"
            return [Note("no-lists", f"There are no rows: {cause}. Check the ids, and allow and deny.")]
        if counts["popular"]:
            unknown = f"The model knows nothing of {counts['popular']:,} of {counts['lists']:,} {side}s"
            return [Note("popular-fallback", f"{unknown}. They got the most popular items, with source 'popular'.")]
        return []


@step
class Recommend(Lists):
    kind = "Recommend"

    users: Table | None = None

    def queries(self, run: Run) -> QueryRows:
        from recloom_jobs.serving.batch import user_queries

        return user_queries(self.model.tables(run), _relation(run, self.users))


@step
class SimilarItems(Lists):
    kind = "SimilarItems"
    query_column = "item"
    item_column = "similar"

    items: Table | None = None

    def check(self, run: Run) -> None:
        if isinstance(self.model, LoadModel) and not self.model.saved(run).latent_rank:
            message = "similarItems needs a model with factors, and this one only ranks items alike for everyone."
            raise InputError("no-factors", message, "Use als, sgd or lightfm.")

    def queries(self, run: Run) -> QueryRows:
        from recloom_jobs.serving.batch import item_queries

        return item_queries(self.model.tables(run), _relation(run, self.items))


@step
class FoldIn(Lists):
    """Each user's vector is solved from these rows alone, merged and weighted as the fitted ones were."""

    kind = "FoldIn"

    rows: Table

    def check(self, run: Run) -> None:
        if isinstance(self.model, LoadModel):
            fold_in_model(self.model.saved(run))

    def queries(self, run: Run) -> QueryRows:
        from recloom_jobs.serving.batch import new_user_queries

        return new_user_queries(self.model.tables(run), self.rows.relation(run))


def _relation(run: Run, table: Table | None) -> Relation | None:
    return table.relation(run) if table else None
