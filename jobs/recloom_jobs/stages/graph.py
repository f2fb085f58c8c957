"""The graph of users and items."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from recloom_jobs._old import select, write_rows
from recloom_jobs.core.sql import id_text
from recloom_jobs.stages.ids import Ids
from recloom_jobs.stages.step import Run, StoredStage, step
from recloom_jobs.stages.tables import Table
from recloom_jobs.store.store import Note, Output

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_BYTES_PER_EDGE = 90
_BYTES_PER_NODE = 160

_EDGES = """
    SELECT user_index AS user, item_index AS item, value, string(NULL) AS label
    FROM (SELECT user, item, sum(value) AS value FROM input GROUP BY user, item)
    JOIN users USING (user) JOIN items USING (item)
"""

_MEMBERS = "SELECT user_index, int(NULL), double(NULL), label FROM labels JOIN users USING (user)"


@dataclass(frozen=True, kw_only=True)
class ItemPairs:
    kind = "ItemPairs"

    max_per_user: int
    by: str | None = None
    labels: Table | None = None
    """Rows of (user, label), from the column `by`."""
    only: Sequence[str] | None = None


@step
class Graph(StoredStage):
    """It is of the rows behind `ids`. Spark merges and indexes the edges, and one task holds them as a matrix."""

    kind = "Graph"

    ids: Ids
    top: int
    names: Table | None = None
    pairs: ItemPairs | None = None

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.analysis.graph.survey import NODES, Survey
        from recloom_jobs.analysis.one_task import demand_memory, in_one_task

        users, items = self.ids.count(run, "user"), self.ids.count(run, "item")
        edges = sum(batch["partners"].sum().as_py() for batch in run.batches(self.ids.path(run), ["partners"])) // 2
        size = _BYTES_PER_EDGE * edges + _BYTES_PER_NODE * (users + items)
        demand_memory(run, f"A graph of {edges:,} edges", size, "Take .sample({ by: 'users', fraction }) first")

        limits = (self.pairs.max_per_user, self.pairs.only) if self.pairs else ()
        nodes, found = in_one_task(run, self._edges(run), Survey(users, items, self.top, *limits), NODES)
        ids = self._named_ids(run)
        write_rows(ids.join(nodes, ["is_user", "index"]).drop("is_user", "index"), f"{folder}/rows")
        _name_items(found, ids)
        if self.pairs:
            found["pairs"]["by"] = self.pairs.by
        facts = {"kind": "graph", "users": users, "items": items, **found}
        return Output(folder, users + items, facts, list(_notes(found)))

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        return {**output.facts, "path": f"{output.folder}/rows"}

    def _edges(self, run: Run) -> DataFrame:
        users, items = self.ids.side(run, "user"), self.ids.side(run, "item")
        edges = select(run, _EDGES, input=self.ids.rows.frame(run), users=users, items=items)
        if self.pairs is None or self.pairs.labels is None:
            return edges
        return edges.union(select(run, _MEMBERS, labels=self.pairs.labels.frame(run), users=users))

    def _named_ids(self, run: Run) -> DataFrame:
        ids = self.ids.frame(run)
        named = (
            ids.join(self.names.frame(run), "item", "left") if self.names else ids.selectExpr("*", "string(NULL) name")
        )
        return named.selectExpr("user IS NOT NULL AS is_user", "index", "user", "item", "name")


def _mentions(part: object) -> Iterator[dict[str, Any]]:
    if isinstance(part, dict) and "item" in part:
        yield part
    elif isinstance(part, dict | list):
        for entry in part.values() if isinstance(part, dict) else part:
            yield from _mentions(entry)


def _name_items(found: dict[str, Any], ids: DataFrame) -> None:
    """Puts the id and the name in place of each item's index."""
    mentions = list(_mentions(found))
    indexes = ", ".join({str(mention["item"]) for mention in mentions})
    text = id_text("item", dict(ids.dtypes)["item"])
    wanted = ids.where(f"NOT is_user AND index IN ({indexes})").selectExpr("index", text, "name")
    named = {index: {"item": item, "name": name} for index, item, name in wanted.collect()}
    for mention in mentions:
        mention.update(named[mention["item"]])


def _notes(found: dict[str, Any]) -> Iterator[Note]:
    if found["pageRank"]["directed"]["weighted"] is None:
        message = "Some pairs have a negative total value, so there is no weighted PageRank."
        yield Note("negative-weights", f"{message} Filter those rows out, or shift the values.")
    if not (pairs := found["pairs"]):
        return
    if cap := pairs["cap"]:
        who = "1 user has" if cap["users"] == 1 else f"{cap['users']:,} users have"
        cause = f"{who} more than {cap['maxPerUser']:,} items, and {cap['edges']:,} that could matter were left out"
        yield Note("pairs-capped", f"{cause}, so the counts of pairs may be too low. Raise pairs.maxPerUser.")
    empty = ", ".join(f"'{group['value']}'" for group in pairs["groups"] if not group["users"])
    if pairs["by"] is not None and (empty or not pairs["groups"]):
        message = f"No user in the graph has {f'{empty} as' if empty else 'a value for'} '{pairs['by']}'."
        yield Note("empty-group", f"{message} Check the spelling, and that both tables have the same user ids.")
