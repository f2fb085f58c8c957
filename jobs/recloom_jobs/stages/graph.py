from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from recloom_jobs.stages.ids import Ids
from recloom_jobs.stages.step import Run, StoredStage, step
from recloom_jobs.stages.tables import Table
from recloom_jobs.store.store import Output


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
    """Degrees, PageRank, components and item pairs of the graph of users and items in the rows behind `ids`."""

    kind = "Graph"

    ids: Ids
    top: int
    names: Table | None = None
    pairs: ItemPairs | None = None

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.analysis.graph.advice import graph_warnings
        from recloom_jobs.analysis.graph.analyse import analyse_graph, check_graph_memory, indexed_edges
        from recloom_jobs.analysis.graph.task import GraphTask

        ids, pairs = self.ids, self.pairs
        users, items = ids.count(run, "user"), ids.count(run, "item")
        degrees = sum(batch["partners"].sum().as_py() for batch in run.batches(ids.path(run), ["partners"]))
        check_graph_memory(run, degrees // 2, users + items)

        task = GraphTask(users, items, self.top, *((pairs.max_per_user, pairs.by, pairs.only) if pairs else ()))
        names, labels = (table.relation(run) if table else None for table in (self.names, pairs and pairs.labels))
        edges = indexed_edges(ids.rows.relation(run), ids.indexes(run, "user"), ids.indexes(run, "item"), labels)
        nodes, summary = analyse_graph(run, task, edges, ids.relation(run), names)
        run.sql.write(nodes, f"{folder}/rows")
        facts = {"kind": "graph", "users": users, "items": items, **summary}
        return Output(folder, users + items, facts, list(graph_warnings(summary)))

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        return {**output.facts, "path": f"{output.folder}/rows"}
