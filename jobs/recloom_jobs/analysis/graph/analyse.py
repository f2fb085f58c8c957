"""SQL merges and indexes a graph's edges, one task analyses them as a matrix, and SQL puts the ids back."""

from collections.abc import Iterator

from recloom_jobs.analysis.graph.task import NODE_FIGURES, GraphTask
from recloom_jobs.analysis.one_task import Summary, check_memory, in_one_task
from recloom_jobs.core.sql import id_text
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import Relation, query

_BYTES_PER_EDGE = 90
_BYTES_PER_NODE = 160

_EDGES = """
    SELECT user_index AS user, item_index AS item, value, string(NULL) AS label
    FROM (SELECT user, item, sum(value) AS value FROM input GROUP BY user, item)
    JOIN users USING (user) JOIN items USING (item)
"""
_MEMBERS = "UNION ALL SELECT user_index, int(NULL), double(NULL), label FROM labels JOIN users USING (user)"
_NAMES = "SELECT * FROM ids LEFT JOIN names USING (item)"
_NODES = f"SELECT user, item, name, {', '.join(NODE_FIGURES)} FROM ids JOIN nodes USING (is_user, index)"


def check_graph_memory(context: Context, edges: int, nodes: int) -> None:
    size = _BYTES_PER_EDGE * edges + _BYTES_PER_NODE * nodes
    check_memory(context, f"A graph of {edges:,} edges", size, "Take .sample({ by: 'users', fraction }) first")


def indexed_edges(rows: Relation, users: Relation, items: Relation, labels: Relation | None) -> Relation:
    """The input of a `GraphTask`."""
    inputs = {"input": rows, "users": users, "items": items}
    return query(_EDGES + _MEMBERS, **inputs, labels=labels) if labels else query(_EDGES, **inputs)


def analyse_graph(
    context: Context, task: GraphTask, edges: Relation, ids: Relation, names: Relation | None
) -> tuple[Relation, Summary]:
    """Gives a row for each node, and the figures for the report."""
    nodes, summary = in_one_task(context, edges, task, {"is_user": "boolean", "index": "int", **NODE_FIGURES})
    ids = query(_NAMES, ids=ids, names=names) if names else ids.select("*", "string(NULL) AS name")
    ids = ids.select("user IS NOT NULL AS is_user", "index", "user", "item", "name")
    _name_items(context, summary, ids)
    return query(_NODES, ids=ids, nodes=nodes), summary


def _name_items(context: Context, summary: Summary, ids: Relation) -> None:
    """Puts the id and the name in place of each item's index."""
    entries = list(_item_entries(summary))
    indexes = ", ".join({str(entry["item"]) for entry in entries})
    text = id_text("item", context.sql.columns(ids)["item"])
    wanted = ids.where(f"NOT is_user AND index IN ({indexes})").select("index", f"{text} AS item", "name")
    named = {row.pop("index"): row for row in context.sql.collect(wanted)}
    for entry in entries:
        entry.update(named[entry["item"]])


def _item_entries(part: object) -> Iterator[Summary]:
    if isinstance(part, dict) and "item" in part:
        yield part
    elif isinstance(part, dict | list):
        for entry in part.values() if isinstance(part, dict) else part:
            yield from _item_entries(entry)
