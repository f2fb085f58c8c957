"""Ranked lists for many users or items. SQL gathers a row for each list, and tasks rank the items."""

from dataclasses import dataclass
from functools import partial

from recloom_jobs.runtimes.relations import Relation, TaskRows, query
from recloom_jobs.serving.catalog import share_catalog
from recloom_jobs.serving.history import fold_in_model, merged_value_sql
from recloom_jobs.serving.indexes.shared import SharedIndex
from recloom_jobs.serving.lists import ListTask, Vectors, folded_vectors, saved_vectors, unit_vectors
from recloom_jobs.serving.tables import ModelTables

_USERS = """
    SELECT user AS query_id, features, seen FROM ids LEFT JOIN factors USING (id) LEFT JOIN seen_items USING (id)
"""

# An item is never listed as similar to itself.
_ITEMS = """
    SELECT item AS query_id, features, if(id IS NULL, NULL, array(id)) AS seen FROM ids LEFT JOIN factors USING (id)
"""

# Items that the model was not fitted to say nothing about a user.
_HISTORIES = """
    WITH pairs AS (SELECT user, item, {merged} AS value FROM rows GROUP BY user, item), histories AS (
      SELECT user, sort_array(collect_list(if(id IS NULL, NULL, struct(id, value)))) AS history
      FROM pairs LEFT JOIN (SELECT id, item FROM ids LEFT SEMI JOIN factors USING (id)) USING (item)
      GROUP BY user
    )
    SELECT user AS query_id, history.id AS seen, history.value AS values FROM histories
"""


@dataclass(frozen=True)
class QueryRows:
    """A row for each list, with its `query_id`, the items `seen`, and the columns that `vectors` reads."""

    rows: Relation
    vectors: Vectors
    by_cosine: bool = False


def user_queries(model: ModelTables, users: Relation | None) -> QueryRows:
    """For the given users, or for all of the model's."""
    ids, factors = _requested_ids(model, "user", users), model.factors("user")
    return QueryRows(query(_USERS, ids=ids, factors=factors, seen_items=model.part("seenItems")), saved_vectors)


def item_queries(model: ModelTables, items: Relation | None) -> QueryRows:
    """For the given items, or for all of the model's."""
    rows = query(_ITEMS, ids=_requested_ids(model, "item", items), factors=model.factors("item"))
    return QueryRows(rows, partial(unit_vectors, model.saved.latent_rank), by_cosine=True)


def new_user_queries(model: ModelTables, rows: Relation) -> QueryRows:
    """For the users of these interactions, whose vectors are folded in."""
    manifest = model.saved.manifest
    merged = merged_value_sql(manifest["merge"], has_times="time" in model.context.sql.columns(rows))
    histories = query(_HISTORIES.format(merged=merged), rows=rows, ids=model.ids("item"), factors=model.factors("item"))
    return QueryRows(histories, partial(folded_vectors, fold_in_model(model.saved), manifest))


def ranked_lists(
    model: ModelTables,
    queries: QueryRows,
    *,
    k: int,
    allow: Relation | None,
    deny: Relation | None,
    exclude_seen: bool,
    index: SharedIndex | None,
) -> Relation:
    """Rows of (query_id, rank, item, score, source)."""
    context = model.context
    catalog = share_catalog(context, model.saved, _items(model, allow, deny), unit_length=queries.by_cosine)
    query_type, item_type = context.sql.columns(queries.rows)["query_id"], model.id_types["item"]
    schema = f"query_id {query_type}, rank int, item {item_type}, score double, source string"
    task = ListTask(catalog, queries.vectors, k, exclude_seen, index)
    return TaskRows(task, schema, queries.rows, sorted_by="query_id", in_parallel=True)


def _requested_ids(model: ModelTables, side: str, requested: Relation | None) -> Relation:
    """An id that the model does not know has a null index."""
    if requested is None:
        return model.ids(side)
    sql = f"SELECT * FROM (SELECT DISTINCT * FROM requested WHERE {side} IS NOT NULL) LEFT JOIN ids USING ({side})"
    return query(sql, requested=requested.select(model.typed_id(side)), ids=model.ids(side))


def _items(model: ModelTables, allow: Relation | None, deny: Relation | None) -> Relation:
    """(item, allowed), in the order of the indexes."""
    inputs, joins, allowed = {"ids": model.ids("item")}, "", "true"
    for name, table, test in (("allow", allow, "NOT NULL"), ("deny", deny, "NULL")):
        if table is not None:
            inputs[name] = table.select(model.typed_id("item"))
            joins += f" LEFT JOIN (SELECT DISTINCT item, true AS in_{name} FROM {name}) USING (item)"
            allowed += f" AND in_{name} IS {test}"
    return query(f"SELECT item, {allowed} AS allowed FROM ids{joins} ORDER BY id", **inputs)
