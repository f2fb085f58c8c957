"""Saves a fitted model in the layout that `saved.py` describes and reads."""

import json
from collections.abc import Mapping
from typing import Any

from recloom_jobs.core.errors import JobError
from recloom_jobs.models.model import FactorTables
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.serving.saved import FORMAT, MANIFEST, file_sizes

_NOT_FINITE = "count_if(array_max(features) >= float('inf') OR array_min(features) = float('-inf'))"

# As in an evaluation, these come from the rows before any preparation that a search chose.
_SEEN_ITEMS = """
    SELECT user_index AS id, sort_array(collect_set(item_index)) AS seen
    FROM rows JOIN users USING (user) JOIN items USING (item)
    GROUP BY user_index
"""

_ITEM_USERS = "SELECT item AS id, int(count(*)) AS users, max(value) AS highest FROM matrix GROUP BY item"

_ID_TYPES = {"string": "string", "int": "int", "bigint": "long", "double": "double"}

_Fields = dict[str, Any]
"""Entries for the manifest."""


def save_rows(context: Context, folder: str, matrix: Relation, rows: Relation, ids: Mapping[str, Relation]) -> _Fields:
    """Saves what serving must know of the training `rows` and their `matrix`. `ids` holds each side's indexes."""
    sql, counts, types = context.sql, {}, {}
    for side, indexes in ids.items():
        counts[side] = sql.write(indexes.select(f"{side}_index AS id", side), f"{folder}/{side}Ids")["rows"]
        types[side] = _ID_TYPES[sql.columns(indexes)[side]]
    sql.write(query(_SEEN_ITEMS, rows=rows, users=ids["user"], items=ids["item"]), f"{folder}/seenItems")
    items, aggregates = query(_ITEM_USERS, matrix=matrix), {"highest": "double(max(highest))"}
    found = sql.write(items, f"{folder}/itemUsers", aggregates, then=lambda rows: rows.select("id", "users"))
    return {"itemIndexes": counts["item"], "idTypes": types, "highestValue": found["highest"]}


def save_factors(context: Context, folder: str, factors: FactorTables) -> _Fields:
    fields: _Fields = {"details": factors.details, "rank": factors.rank}
    for side, rows in {"user": factors.users, "item": factors.items}.items():
        counts = context.sql.write(rows, f"{folder}/{side}Factors", {"not_finite": _NOT_FINITE})
        if counts["not_finite"]:
            raise JobError("diverged", "The fit gave factors that are not finite.", "Raise reg, or weigh the values.")
        fields[f"{side}s"] = counts["rows"]
    return fields


def save_manifest(context: Context, folder: str, key: str, fields: _Fields) -> None:
    """Completes the model, once its parts are saved."""
    files = context.files(folder)
    manifest = {"format": FORMAT, **fields, "fileSizes": file_sizes(files, folder)}
    files.write(f"{folder}/metadata/part-00000", json.dumps(_mllib_metadata(key, fields["rank"])).encode())
    files.write(f"{folder}/{MANIFEST}", json.dumps(manifest, indent=2).encode())


def _mllib_metadata(key: str, rank: int) -> dict[str, Any]:
    columns = {"userCol": "user", "itemCol": "item", "predictionCol": "prediction"}
    return {
        "class": "org.apache.spark.ml.recommendation.ALSModel",
        "timestamp": 0,
        # This is the oldest Spark that is meant to load the model.
        "sparkVersion": "3.5.0",
        "uid": f"recloom_{key[:12]}",
        "paramMap": {},
        "defaultParamMap": {**columns, "coldStartStrategy": "nan", "blockSize": 4096},
        "rank": rank,
    }
