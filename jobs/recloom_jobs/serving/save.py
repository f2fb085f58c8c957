"""Saves a fitted model in the layout that `saved.py` describes and reads."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from recloom_jobs.core.errors import JobError
from recloom_jobs.models.model import FactorTables
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.runtimes.sql import SqlSession
from recloom_jobs.serving.saved import FORMAT, MANIFEST, file_sizes

_NOT_FINITE = "count_if(array_max(features) >= float('inf') OR array_min(features) = float('-inf'))"

_SEEN_ITEMS = """
    SELECT user_index AS id, sort_array(collect_set(item_index)) AS seen
    FROM rows JOIN users USING (user) JOIN items USING (item)
    GROUP BY user_index
"""

_ITEM_USERS = "SELECT item AS id, int(count(*)) AS users, max(value) AS highest FROM matrix GROUP BY item"

_ID_TYPES = {"string": "string", "int": "int", "bigint": "long", "double": "double"}


@dataclass(frozen=True)
class TrainingRows:
    """What serving must know of the rows that a model was fitted to."""

    matrix: Relation
    seen: Relation
    """As in an evaluation, the rows before any preparation that a search chose."""
    users: Relation
    items: Relation
    merge: str
    weightings: Sequence[Mapping[str, Any]]


def save_model(
    context: Context, folder: str, key: str, description: Mapping[str, Any], factors: FactorTables, rows: TrainingRows
) -> dict[str, Any]:
    """Gives the manifest, which starts with the `description` of the model and its engine."""
    files = context.files(folder)
    manifest = {
        "format": FORMAT,
        **description,
        "details": factors.details,
        **_save_factors(context.sql, folder, factors),
        **_save_rows(context.sql, folder, rows),
        "fileSizes": file_sizes(files, folder),
    }
    files.write(f"{folder}/metadata/part-00000", json.dumps(_mllib_metadata(key, factors.rank)).encode())
    files.write(f"{folder}/{MANIFEST}", json.dumps(manifest, indent=2).encode())
    return manifest


def _save_factors(sql: SqlSession, folder: str, factors: FactorTables) -> dict[str, Any]:
    facts = {"rank": factors.rank}
    for side, rows in {"user": factors.users, "item": factors.items}.items():
        counts = sql.write(rows, f"{folder}/{side}Factors", {"not_finite": _NOT_FINITE})
        if counts["not_finite"]:
            raise JobError("diverged", "The fit gave factors that are not finite.", "Raise reg, or weigh the values.")
        facts[f"{side}s"] = counts["rows"]
    return facts


def _save_rows(sql: SqlSession, folder: str, rows: TrainingRows) -> dict[str, Any]:
    counts, types = {}, {}
    for side, ids in {"user": rows.users, "item": rows.items}.items():
        counts[side] = sql.write(ids.select(f"{side}_index AS id", side), f"{folder}/{side}Ids")["rows"]
        types[side] = _ID_TYPES[sql.columns(ids)[side]]
    sql.write(query(_SEEN_ITEMS, rows=rows.seen, users=rows.users, items=rows.items), f"{folder}/seenItems")
    highest = sql.write(
        query(_ITEM_USERS, matrix=rows.matrix),
        f"{folder}/itemUsers",
        {"highestValue": "double(max(highest))"},
        then=lambda items: items.select("id", "users"),
    )["highestValue"]
    return {
        "itemIndexes": counts["item"],
        "idTypes": types,
        "merge": rows.merge,
        "weightings": rows.weightings,
        "highestValue": highest,
    }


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
