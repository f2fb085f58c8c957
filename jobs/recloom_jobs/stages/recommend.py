"""Stages that give a ranked list of items for each user or item."""

from __future__ import annotations

from abc import abstractmethod
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from recloom_jobs.core.errors import InputError
from recloom_jobs.runtimes.relations import Relation
from recloom_jobs.serving.history import fold_in_model
from recloom_jobs.serving.query_rows import history_rows, item_rows, user_rows
from recloom_jobs.stages.fitted import Fitted, LoadModel
from recloom_jobs.stages.indexes import IndexSearch
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import StoredTable, Table
from recloom_jobs.store.store import Note, Output

if TYPE_CHECKING:
    from recloom_jobs.serving.lists import Vectors

_COUNTS = {"lists": "count_if(rank = 1)", "popular": "count_if(rank = 1 AND source = 'popular')"}


@step
class Lists(StoredTable):
    query_column: ClassVar[str] = "user"
    item_column: ClassVar[str] = "item"
    by_cosine: ClassVar[bool] = False

    model: Fitted
    k: int
    allow: Table | None = None
    deny: Table | None = None
    exclude_seen: bool = True
    index: IndexSearch | None = None

    @abstractmethod
    def queries(self, run: Run) -> tuple[Relation, Vectors]:
        """A row for each list, and the function from such rows to vectors."""

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.serving.catalog import share_catalog
        from recloom_jobs.serving.lists import ListTask

        model, (queries, vectors) = self.model.tables(run), self.queries(run)
        allow, deny = _relation(run, self.allow), _relation(run, self.deny)
        catalog = share_catalog(model, allow, deny, unit_length=self.by_cosine)
        task = ListTask(catalog, vectors, self.k, self.exclude_seen, self.index.shared(run) if self.index else None)
        columns = (f"query_id AS {self.query_column}", "rank", f"item AS {self.item_column}", "score", "source")
        counts = run.sql.write(task.over(model, queries).select(*columns), f"{folder}/rows", _COUNTS)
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

    def queries(self, run: Run) -> tuple[Relation, Vectors]:
        from recloom_jobs.serving.lists import saved_vectors

        return user_rows(self.model.tables(run), _relation(run, self.users)), saved_vectors


@step
class SimilarItems(Lists):
    kind = "SimilarItems"
    query_column = "item"
    item_column = "similar"
    by_cosine = True

    items: Table | None = None

    def check(self, run: Run) -> None:
        if isinstance(self.model, LoadModel) and not self.model.saved(run).latent_rank:
            message = "similarItems needs a model with factors, and this one only ranks items alike for everyone."
            raise InputError("no-factors", message, "Use als, sgd or lightfm.")

    def queries(self, run: Run) -> tuple[Relation, Vectors]:
        from recloom_jobs.serving.lists import unit_vectors

        model = self.model.tables(run)
        return item_rows(model, _relation(run, self.items)), partial(unit_vectors, model.saved.latent_rank)


@step
class FoldIn(Lists):
    """Each user's vector is solved from these rows alone, merged and weighted as the fitted ones were."""

    kind = "FoldIn"

    rows: Table

    def check(self, run: Run) -> None:
        if isinstance(self.model, LoadModel):
            fold_in_model(self.model.saved(run))

    def queries(self, run: Run) -> tuple[Relation, Vectors]:
        from recloom_jobs.serving.lists import folded_vectors

        model = self.model.tables(run)
        vectors = partial(folded_vectors, fold_in_model(model.saved), model.saved.manifest)
        return history_rows(model, self.rows.relation(run)), vectors


def _relation(run: Run, table: Table | None) -> Relation | None:
    return table.relation(run) if table else None
