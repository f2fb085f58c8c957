"""A row for each list to make, with its `query_id`, the items `seen`, and the columns that give its vector."""

from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.serving.history import merged_value_sql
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


def user_rows(model: ModelTables, users: Relation | None) -> Relation:
    """Query rows for the given users, or for all of the model's."""
    ids = _requested_ids(model, "user", users)
    return query(_USERS, ids=ids, factors=model.factors("user"), seen_items=model.part("seenItems"))


def item_rows(model: ModelTables, items: Relation | None) -> Relation:
    """Query rows for the given items, or for all of the model's."""
    return query(_ITEMS, ids=_requested_ids(model, "item", items), factors=model.factors("item"))


def history_rows(model: ModelTables, rows: Relation) -> Relation:
    """Query rows for the users of these interactions, with the merged `values` of their items."""
    merged = merged_value_sql(model.saved.manifest["merge"], has_times="time" in model.context.sql.columns(rows))
    return query(_HISTORIES.format(merged=merged), rows=rows, ids=model.ids("item"), factors=model.factors("item"))


def _requested_ids(model: ModelTables, side: str, requested: Relation | None) -> Relation:
    """An id that the model does not know has a null index."""
    if requested is None:
        return model.ids(side)
    sql = f"SELECT * FROM (SELECT DISTINCT * FROM requested WHERE {side} IS NOT NULL) LEFT JOIN ids USING ({side})"
    return query(sql, requested=requested.select(model.typed_id(side)), ids=model.ids(side))
